package io.sigsift;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.sigsift.knowledge.Configuration;
import io.sigsift.sign.KeyAlgorithm;
import io.sigsift.sign.NdnSigner;
import io.sigsift.sign.SigningKey;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Keys, packets and runs for tests. Everything is made from seeds. */
public final class Fixtures {
  public static final Instant NOW = Instant.parse("2030-01-01T00:00:00Z");
  public static final String ROOT_NAME = "/org/KEY/root";
  public static final SigningKey ROOT_KEY = key(0);
  public static final NdnSigner ROOT = NdnSigner.of(ROOT_KEY, ROOT_NAME);

  private static final Path FOLDER = folder();

  private Fixtures() {}

  public static SigningKey key(long seed) {
    return SigningKey.fromSeed(KeyAlgorithm.P256, seed);
  }

  public static byte[] bytes(String text) {
    return text.getBytes(UTF_8);
  }

  public static byte[] concat(byte[]... parts) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Stream.of(parts).forEach(out::writeBytes);
    return out.toByteArray();
  }

  public static byte[] flip(byte[] bytes, int at) {
    byte[] changed = bytes.clone();
    changed[Math.floorMod(at, bytes.length)] ^= 1;
    return changed;
  }

  public static int indexOf(byte[] bytes, byte[] part) {
    return new String(bytes, ISO_8859_1).indexOf(new String(part, ISO_8859_1));
  }

  /** A file of the parts in a row, which goes when the tests end. */
  public static Path file(byte[]... parts) {
    try {
      Path file = Files.createTempFile(FOLDER, "input", "");
      file.toFile().deleteOnExit();
      return Files.write(file, concat(parts));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A certificate that is valid for a day either side of {@link #NOW}. */
  public static byte[] certify(NdnSigner issuer, String keyName, SigningKey key) {
    return issuer.certificate(
        keyName + "/issuer/v=1",
        key.publicKey(),
        NOW.minusSeconds(86_400),
        NOW.plusSeconds(86_400));
  }

  /** A verifier at {@link #NOW} that trusts {@link #ROOT}. */
  public static Verifier.Builder trustingRoot() {
    return Verifier.builder()
        .trust(ROOT_NAME, file(ROOT_KEY.publicKey()))
        .at(NOW)
        .threads(2)
        .warnings(warning -> {});
  }

  /** What is inside the verifier that these options build. */
  public static Configuration configuration(Verifier.Builder options) {
    try {
      return options.warnings(warning -> {}).build().configuration();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** As it arrives in another JVM. */
  @SuppressWarnings("unchecked")
  public static <T extends Serializable> T travelled(T value) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(value);
      out.flush();
      return (T) new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
    } catch (IOException | ClassNotFoundException e) {
      throw new AssertionError(e);
    }
  }

  public static Verifier verifier(Configuration configuration) {
    return new Verifier(configuration, warning -> {});
  }

  /** The records of a file that holds the parts in a row. */
  public static Run run(Verifier.Builder options, byte[]... parts) {
    return run(options, List.of(file(parts)));
  }

  public static Run run(Verifier.Builder options, List<Path> inputs) {
    try (Verifier verifier = options.build()) {
      List<Result> records = new ArrayList<>();
      return new Run(records, verifier.verify(inputs, records::add));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static String outcome(Result record) {
    return record.verdict().code() + record.reason().map(reason -> " " + reason.code()).orElse("");
  }

  /** What a run gave. */
  public record Run(List<Result> records, Summary summary) {
    /** Each record's name and verdict. */
    public List<String> verdicts() {
      return records.stream()
          .map(record -> record.name().orElse("?") + " " + record.verdict().code())
          .toList();
    }

    /** Each record's verdict, and its reason if it has one. */
    public List<String> outcomes() {
      return records.stream().map(Fixtures::outcome).toList();
    }
  }

  private static Path folder() {
    try {
      Path folder = Files.createTempDirectory("sigsift-test");
      folder.toFile().deleteOnExit();
      return folder;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
