package io.sigsift.format;

import io.sigsift.keyless.Keyless;
import io.sigsift.option.Material;
import io.sigsift.option.Settings;
import io.sigsift.site.Site;
import io.sigsift.trust.AnchorSink;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What a format reads its options from.
 *
 * @param settings the values as given
 * @param site the site rules
 * @param anchors takes the anchors that its files name; null where they were read on another
 *     machine
 * @param roots the Sigstore trusted roots among the trusted files
 * @param files what the options' files held, by their labels, so that it can go to another machine
 * @param warnings takes what the user should know
 */
public record Setup(
    Settings settings,
    Site site,
    @Nullable AnchorSink anchors,
    List<Keyless.RootFile> roots,
    Map<String, byte[]> files,
    Consumer<String> warnings) {
  public byte[] read(Material file) throws IOException {
    byte[] bytes = files.get(file.label());
    if (bytes == null) {
      bytes = file.read();
      files.put(file.label(), bytes);
    }
    return bytes;
  }
}
