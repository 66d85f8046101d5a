package io.sigsift.dsse;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.sigsift.capture.Failures;
import io.sigsift.crypto.key.Hash;
import io.sigsift.format.Setup;
import io.sigsift.json.Json;
import io.sigsift.option.Filed;
import io.sigsift.option.Material;
import io.sigsift.option.Setting;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The artifact that a statement must be about.
 *
 * @param file the artifact; null if a digest was given
 * @param digest {@code sha256:} or {@code sha512:} and hex in lower case; empty if a file was given
 */
public record Subject(@Nullable Material file, String digest) implements Filed, Serializable {
  public static final Setting<Subject> SETTING =
      Setting.ofFiles(
              "subject",
              "PATH|sha256:HEX|sha512:HEX",
              Subject::parse,
              "An envelope is untrusted unless it is an in-toto statement about this artifact, and"
                  + " about each further one that is given.")
          .taking(Setting.Arity.MANY);

  private static Subject parse(String text, Path folder) {
    String digest = text.strip().toLowerCase(Locale.ROOT);
    if (digest.matches("sha256:[0-9a-f]{64}|sha512:[0-9a-f]{128}")) {
      return new Subject(null, digest);
    }
    Material file = Material.at(text, folder);
    if (digest.matches("(sha|md)\\d+[:-].*|[0-9a-f]{64}|[0-9a-f]{128}")
        && !Files.exists(requireNonNull(file.path()))) {
      throw new IllegalArgumentException(
          "'"
              + text
              + "' is no file, and a digest is sha256: with 64 hex digits or sha512: with 128");
    }
    return new Subject(file, "");
  }

  /** The digests that may stand for it. Those of a file go to other machines in its place. */
  Set<String> digests(Setup setup) throws IOException {
    if (file == null) {
      return Set.of(digest);
    }
    String label = "the digests of " + file.label();
    if (!setup.files().containsKey(label)) {
      setup.files().put(label, hash(file).getBytes(US_ASCII));
    }
    return Set.of(new String(setup.files().get(label), US_ASCII).split(" "));
  }

  /**
   * Whether an envelope is a statement whose subjects have one of the digests. Names do not count.
   */
  static boolean isAmong(Envelope envelope, Set<String> digests) {
    if (!envelope.isInToto()) {
      return false;
    }
    try (JsonParser parser =
        Json.payloadParser(envelope.buffer, envelope.payloadFrom, envelope.payloadTo)) {
      parser.nextToken();
      return inMember(parser, "subject", () -> inList(parser, digests))
          && parser.nextToken() == null;
    } catch (IOException e) {
      return false;
    }
  }

  @Override
  public String toString() {
    return file != null ? file.toString() : digest;
  }

  /** Reads the parser's current value. */
  private interface Search {
    boolean finds() throws IOException;
  }

  private static boolean inList(JsonParser parser, Set<String> digests) throws IOException {
    boolean found = false;
    if (parser.isExpectedStartArrayToken()) {
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        found |= inMember(parser, "digest", () -> inDigests(parser, digests));
        parser.skipChildren();
      }
    }
    return found;
  }

  /** A member that is given twice is an error, since readers differ on which counts. */
  private static boolean inMember(JsonParser parser, String member, Search search)
      throws IOException {
    boolean found = false;
    boolean seen = false;
    if (parser.isExpectedStartObjectToken()) {
      for (String name = Json.nextMember(parser); name != null; name = Json.nextMember(parser)) {
        if (name.equals(member)) {
          if (seen) {
            throw new IOException(member + " is given twice");
          }
          seen = true;
          found = search.finds();
        }
        parser.skipChildren();
      }
    }
    return found;
  }

  private static boolean inDigests(JsonParser parser, Set<String> digests) throws IOException {
    boolean found = false;
    Set<String> seen = new HashSet<>();
    if (parser.isExpectedStartObjectToken()) {
      for (String name = Json.nextMember(parser); name != null; name = Json.nextMember(parser)) {
        boolean counts = name.equals("sha256") || name.equals("sha512");
        if (counts && !seen.add(name)) {
          throw new IOException(name + " is given twice");
        }
        String value = counts ? Json.string(parser) : null;
        found |= value != null && digests.contains(name + ":" + value.toLowerCase(Locale.ROOT));
        parser.skipChildren();
      }
    }
    return found;
  }

  private static String hash(Material artifact) throws IOException {
    if (artifact.isFolder()) {
      throw new IOException(artifact.label() + ": a folder, where --subject needs a file");
    }
    MessageDigest sha256 = Hash.SHA256.newDigest();
    MessageDigest sha512 = Hash.SHA512.newDigest();
    try (InputStream in = Material.open(artifact.sources().get(0))) {
      in.transferTo(
          new DigestOutputStream(
              new DigestOutputStream(OutputStream.nullOutputStream(), sha256), sha512));
    } catch (IOException e) {
      throw Failures.in(artifact.label(), e);
    }
    return "sha256:"
        + HexFormat.of().formatHex(sha256.digest())
        + " sha512:"
        + HexFormat.of().formatHex(sha512.digest());
  }
}
