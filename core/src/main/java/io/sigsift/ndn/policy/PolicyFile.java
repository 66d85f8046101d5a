package io.sigsift.ndn.policy;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sigsift.LvsDialect;
import io.sigsift.bytes.SavedText;
import io.sigsift.capture.Failures;
import io.sigsift.option.Material;
import io.sigsift.trust.AnchorSink;
import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a policy of either kind, and refuses one that it cannot honour in full. */
public final class PolicyFile {
  /** The file lacks the section that was asked for. */
  public static final class NoSuchSection extends IOException {
    NoSuchSection(String message) {
      super(message);
    }
  }

  private final Material file;
  private final @Nullable AnchorSink anchors;
  private final Consumer<String> warnings;

  /**
   * The policy's own trust anchors are added to {@code anchors}; null if the caller has them
   * already.
   */
  public PolicyFile(Material file, @Nullable AnchorSink anchors, Consumer<String> warnings) {
    this.file = file;
    this.anchors = anchors;
    this.warnings = warning -> warnings.accept(file.label() + ": " + warning);
  }

  /** Reads its bytes; {@code section} picks one of several validators in a whole configuration. */
  public Policy parse(byte[] bytes, @Nullable String section, LvsDialect dialect)
      throws IOException {
    // Its version's type reads as the letter 'a', but the length after it as no text.
    if (bytes.length > 1
        && bytes[0] == LvsReader.VERSION
        && bytes[1] > 0
        && bytes[1] <= Long.BYTES) {
      return LvsReader.read(bytes, dialect);
    }
    String text = SavedText.decode(bytes, 0, bytes.length);
    if (!SavedText.isText(text)) {
      throw new IOException("neither a validator configuration nor a compiled LVS schema");
    }
    if (Pattern.compile("(?m)^[ \\t]*#\\w+[ \\t]*:").matcher(text).find()) {
      throw new IOException("this is the source of an LVS schema; give the compiled model instead");
    }
    InfoNode validator = RuleBlocks.select(InfoParser.parse(text), section, warnings);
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

  private void addAnchor(InfoNode node, AnchorSink anchors) throws Refusal {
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
        anchors.trustQuoted(
            value.replaceAll("\\s", "").getBytes(UTF_8),
            file.label() + ":" + source.line(),
            warnings);
      } else if (type.equals("dir")) {
        anchors.trustFilesOf(resolve(value));
      } else {
        anchors.trustFile(resolve(value));
      }
    } catch (IOException | InvalidPathException e) {
      throw source.refuse("the trust anchor cannot be read: " + Failures.describe(e));
    }
  }

  private Path resolve(String named) throws IOException {
    Path own = file.path();
    if (own == null && !Path.of(named).isAbsolute()) {
      throw new IOException(
          "a policy that is given as bytes has no folder, so the path must be absolute");
    }
    return own == null ? Path.of(named) : own.toAbsolutePath().resolveSibling(named);
  }
}
