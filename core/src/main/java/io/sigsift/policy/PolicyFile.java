package io.sigsift.policy;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sigsift.keyfile.AnchorFiles;
import io.sigsift.keyfile.KeyFile;
import io.sigsift.ndn.Policy;
import io.sigsift.packet.Failures;
import io.sigsift.packet.SavedText;
import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a policy of either kind, and refuses one that it cannot honour in full. */
public final class PolicyFile {
  /** Where NLSR and NFD keep validators; the first that a file has is the one used by default. */
  private static final List<String> SECTIONS =
      List.of(
          "security.validator",
          "rib.localhop_security",
          "rib.localhost_security",
          "security.prefix-update-validator",
          "rib.prefix_announcement_validation");

  private final Path file;
  private final @Nullable AnchorFiles anchors;
  private final Consumer<String> warnings;

  /**
   * The policy's own trust anchors are added to {@code anchors}; null if the caller has them
   * already.
   */
  public PolicyFile(Path file, @Nullable AnchorFiles anchors, Consumer<String> warnings) {
    this.file = file;
    this.anchors = anchors;
    this.warnings = warning -> warnings.accept(file + ": " + warning);
  }

  /** Reads the file; {@code section} picks one of several validators in a whole configuration. */
  public Policy load(@Nullable String section) throws IOException {
    try {
      return parse(KeyFile.readBytes(file), section);
    } catch (IOException e) {
      throw Failures.in(file, e);
    }
  }

  public Policy parse(byte[] bytes, @Nullable String section) throws IOException {
    // Its version's type reads as the letter 'a', but the length after it as no text.
    if (bytes.length > 1
        && bytes[0] == LvsReader.VERSION
        && bytes[1] > 0
        && bytes[1] <= Long.BYTES) {
      return LvsReader.read(bytes);
    }
    String text = SavedText.decode(bytes, 0, bytes.length);
    if (!SavedText.isText(text)) {
      throw new IOException("neither a validator configuration nor a compiled LVS schema");
    }
    if (Pattern.compile("(?m)^[ \\t]*#\\w+[ \\t]*:").matcher(text).find()) {
      throw new IOException("this is the source of an LVS schema; give the compiled model instead");
    }
    InfoNode validator = select(InfoParser.parse(text), section);
    validator.allow("rule", "trust-anchor");
    for (InfoNode anchor : validator.all("trust-anchor")) {
      if (anchors != null) {
        addAnchor(anchor, anchors);
      }
    }
    if (validator.all("rule").isEmpty()) {
      throw validator.refuse("there is no rule, so nothing could be valid");
    }
    return new ValidatorRules(validator.all("rule"), warnings);
  }

  private InfoNode select(InfoNode root, @Nullable String wanted) throws IOException {
    Map<String, InfoNode> found = new LinkedHashMap<>();
    for (String path : SECTIONS) {
      for (InfoNode outer : root.all(path.substring(0, path.indexOf('.')))) {
        InfoNode inner = outer.optional(path.substring(path.indexOf('.') + 1));
        if (inner != null && found.put(inner.key(), inner) != null) {
          throw inner.refuse("'" + inner.key() + "' is given twice");
        }
      }
    }
    if (wanted == null
        && (found.isEmpty()
            || !root.all("rule").isEmpty()
            || !root.all("trust-anchor").isEmpty())) {
      return root;
    }
    InfoNode chosen = found.remove(wanted != null ? wanted : found.keySet().iterator().next());
    if (chosen == null) {
      throw new IOException(
          "there is no validator section '" + wanted + "'; it has " + found.keySet());
    }
    if (wanted == null && !found.isEmpty()) {
      warnings.accept(
          "using the section '"
              + chosen.key()
              + "', not "
              + found.keySet()
              + "; --policy-section picks another");
    }
    return chosen;
  }

  private void addAnchor(InfoNode node, AnchorFiles anchors) throws Refusal {
    if (node.one("type").text().equalsIgnoreCase("any")) {
      throw node.one("type").refuse("'type any' switches all checking off");
    }
    String type = node.one("type").choice("file", "base64", "dir");
    String field = type.equals("file") ? "file-name" : type.equals("dir") ? "dir" : "base64-string";
    node.allow("type", field, "refresh");
    InfoNode source = node.one(field);
    String value = source.text();
    try {
      if (type.equals("base64")) {
        KeyFile.parse(
                value.replaceAll("\\s", "").getBytes(UTF_8), file + ":" + source.line(), warnings)
            .forEach(anchor -> anchors.add(null, anchor));
      } else {
        anchors.trust(null, file.toAbsolutePath().resolveSibling(value));
      }
    } catch (IOException | InvalidPathException e) {
      throw source.refuse("the trust anchor cannot be read: " + Failures.describe(e));
    }
  }
}
