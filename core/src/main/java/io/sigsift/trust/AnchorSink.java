package io.sigsift.trust;

import java.io.IOException;
import java.nio.file.Path;
import java.util.function.Consumer;

/** Takes the anchors that a policy file names. */
public interface AnchorSink {
  /** The keys of one file, which must be no folder. */
  void trustFile(Path file) throws IOException;

  /** The keys in a folder but not in its subfolders, as ndn-cxx reads it. It may hold none. */
  void trustFilesOf(Path folder) throws IOException;

  /** Keys that stand in the file itself. */
  void trustQuoted(byte[] keys, String source, Consumer<String> warnings) throws IOException;

  /** A sink whose anchors join this {@linkplain io.sigsift.site.Scope group}. */
  AnchorSink inGroup(int group);
}
