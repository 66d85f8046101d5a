package io.sigsift.sigstore;

import static io.sigsift.sigstore.Recorded.IDENTITY;
import static io.sigsift.sigstore.Recorded.ISSUER;
import static io.sigsift.sigstore.Recorded.bundle;
import static io.sigsift.sigstore.Recorded.file;
import static io.sigsift.sigstore.Recorded.member;
import static io.sigsift.sigstore.Recorded.outcome;
import static io.sigsift.sigstore.Recorded.run;
import static io.sigsift.sigstore.Recorded.trusting;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.Input;
import io.sigsift.Packet;
import io.sigsift.Result;
import io.sigsift.Session;
import io.sigsift.Verifier;
import io.sigsift.sign.DsseSigner;
import io.sigsift.sign.KeyAlgorithm;
import io.sigsift.sign.SigningKey;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.stream.Stream;

/**
 * Jazzer's entry point for published attestations; {@code core/fuzz published} runs it. The first
 * byte says which piece the rest stands for, since base64 would keep the fuzzer from what lies
 * inside.
 */
public final class Targets {
  private static final Path WRAPPERS = Path.of("../core/src/test/resources/published");
  private static final String STAMPED = bundle("times", 1);
  private static final String LOGGED = bundle("times", 3);
  private static final String CERTIFIED = linesOf("witness/envelopes.jsonl").get(0);
  private static final String BY_SSH = linesOf("ssh/envelopes.jsonl").get(1);
  private static final Verifier VERIFIER =
      build(
          trusting("times")
              .identity(IDENTITY, ISSUER)
              .trust(WRAPPERS.resolve("witness/root.pem"))
              .trust(WRAPPERS.resolve("ssh/keys/builders"))
              .at(Instant.parse("2026-01-01T00:00:00Z"))
              .threads(1)
              .cacheSize(1024));
  private static final Session SESSION = VERIFIER.open();

  /** A string in a sound envelope. */
  private record Piece(String envelope, String member, boolean isSigned) {
    byte[] original() {
      byte[] bytes = Base64.getDecoder().decode(Recorded.member(envelope, member));
      return member.equals("sig")
          ? Base64.getMimeDecoder().decode(new String(bytes, UTF_8).replaceAll("-----.*-----", ""))
          : bytes;
    }

    byte[] with(byte[] value) {
      String armoured =
          "-----BEGIN SSH SIGNATURE-----\n"
              + Base64.getEncoder().encodeToString(value)
              + "\n-----END SSH SIGNATURE-----\n";
      String text =
          Base64.getEncoder()
              .encodeToString(member.equals("sig") ? armoured.getBytes(UTF_8) : value);
      return envelope.replace(Recorded.member(envelope, member), text).getBytes(UTF_8);
    }
  }

  private static final List<Piece> PIECES =
      List.of(
          new Piece(STAMPED, "rawBytes", true),
          new Piece(STAMPED, "signedTimestamp", false),
          new Piece(STAMPED, "canonicalizedBody", true),
          new Piece(LOGGED, "canonicalizedBody", true),
          new Piece(CERTIFIED, "certificate", false),
          new Piece(BY_SSH, "sig", false));
  private static final int FILE = PIECES.size();
  private static final int KEYS = FILE + 1;
  private static final int STATEMENT = KEYS + 1;
  private static final SigningKey KEY = SigningKey.fromSeed(KeyAlgorithm.ED25519, 1);
  private static final Verifier OF_SUBJECTS =
      build(
          Verifier.builder()
              .trust(KEY.publicKey())
              .option("subject", "sha256:" + "a".repeat(64))
              .cache(false));

  private Targets() {}

  /** Writes the seeds into the folder {@code args[1]}. */
  public static void main(String[] args) throws IOException {
    List<byte[]> seeds = seeds();
    for (int i = 0; i < seeds.size(); i++) {
      Files.write(Files.createDirectories(Path.of(args[1])).resolve("seed-" + i), seeds.get(i));
    }
  }

  /** Jazzer instruments each class at first use, which must not count as an input's time. */
  public static void fuzzerInitialize() {
    seeds().forEach(Targets::run);
  }

  public static void fuzzerTestOneInput(byte[] data) {
    if (data.length > 0) {
      run(data);
    }
  }

  static List<byte[]> seeds() {
    List<byte[]> seeds = new ArrayList<>();
    PIECES.forEach(piece -> seeds.add(marked(seeds.size(), piece.original())));
    Stream.of(STAMPED, LOGGED, CERTIFIED, "[{\"attestation\":{\"bundle\":" + STAMPED + "}}]")
        .forEach(text -> seeds.add(marked(FILE, text.getBytes(UTF_8))));
    Stream.of(
            "pep740/widget.provenance",
            "cosign/in/1.bundle",
            "base64/in/2-folded",
            "base64/in/3-lines")
        .forEach(name -> seeds.add(marked(FILE, read(WRAPPERS.resolve(name)))));
    Stream.of(
            file("times", "trusted_root.json"),
            WRAPPERS.resolve("ssh/keys/builders"),
            WRAPPERS.resolve("ssh/keys/rsa.json"))
        .forEach(path -> seeds.add(marked(KEYS, read(path))));
    seeds.add(
        marked(
            STATEMENT,
            ("{\"subject\":[{\"digest\":{\"sha256\":\"" + "a".repeat(64) + "\"}}]}")
                .getBytes(UTF_8)));
    return seeds;
  }

  /** Says whether the input was good for what it stands for. */
  static boolean run(byte[] data) {
    int choice = Math.floorMod(data[0], STATEMENT + 1);
    byte[] value = Arrays.copyOfRange(data, 1, data.length);
    try {
      if (choice == FILE) {
        return SESSION
                .verify(
                    Input.of("file", new ByteArrayInputStream(value)).withoutKeys(),
                    Result::toString)
                .records()
            > 0;
      }
      if (choice == KEYS) {
        return Verifier.builder()
                .trust(value)
                .trust(file("times", "trusted_root.json"))
                .identity(IDENTITY, ISSUER)
                .warnings(warning -> {})
                .build()
                .threads()
            > 0;
      }
    } catch (IOException refused) {
      assertThat(refused.getMessage()).isNotBlank();
      return false;
    }
    if (choice == STATEMENT) {
      return OF_SUBJECTS
          .verify(DsseSigner.of(KEY).envelope("application/vnd.in-toto+json", value))
          .passes();
    }
    Piece piece = PIECES.get(choice);
    Result result = SESSION.verify(Packet.of(piece.with(value)));
    if (!result.passes()) {
      assertThat(SESSION.explain(result)).last().asString().contains(outcome(result));
    } else if (piece.isSigned()) {
      assertThat(value).isEqualTo(piece.original());
    }
    return result.passes();
  }

  private static byte[] marked(int choice, byte[] value) {
    return ByteBuffer.allocate(1 + value.length).put((byte) choice).put(value).array();
  }

  private static List<String> linesOf(String name) {
    return new String(read(WRAPPERS.resolve(name)), UTF_8).lines().toList();
  }

  private static byte[] read(Path path) {
    try {
      return Files.readAllBytes(path);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Verifier build(Verifier.Builder options) {
    try {
      return options.build();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
