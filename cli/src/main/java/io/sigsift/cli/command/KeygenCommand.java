package io.sigsift.cli.command;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.sigsift.cli.terminal.ExitStatus;
import io.sigsift.cli.terminal.OutputFile;
import io.sigsift.cli.terminal.Terminal;
import io.sigsift.sign.KeyAlgorithm;
import io.sigsift.sign.NdnSigner;
import io.sigsift.sign.Pem;
import io.sigsift.sign.SigningKey;
import java.io.IOException;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code sigsift keygen}. */
@Command(
    name = "keygen",
    sortOptions = false,
    abbreviateSynopsis = true,
    description = "Makes a key pair, and with --name its NDN certificate.",
    footer = {
      "%nExamples:",
      "  sigsift keygen --name /org root",
      "  sigsift keygen --name /org/amy --issuer root.key amy",
      "  sigsift keygen --algorithm hmac shared"
    })
public final class KeygenCommand implements Callable<Integer> {
  private static final String SAFE_BAG = ".safebag";

  @Parameters(
      paramLabel = "STEM",
      description =
          "Writes STEM.key (private), STEM.pub and STEM.ndncert, or for HMAC STEM.secret.")
  String stem = "";

  @Option(
      names = "--algorithm",
      paramLabel = "NAME",
      description = "p256 (default), p224, p384, p521, ed25519, rsa2048, rsa3072, rsa4096 or hmac.")
  String algorithm = "p256";

  @Option(
      names = "--name",
      paramLabel = "IDENTITY",
      description = "The NDN identity to certify the key for.")
  @Nullable String identity;

  @Option(
      names = "--issuer",
      paramLabel = "KEY",
      description =
          "The private key that signs the certificate, with its own certificate beside it. Default:"
              + " self-signed.")
  @Nullable Path issuer;

  @Option(
      names = "--from",
      paramLabel = "TIME",
      converter = Values.Time.class,
      description = "When the certificate becomes valid. Default: a minute ago.")
  Instant from = Instant.now().minusSeconds(60);

  @Option(
      names = "--valid",
      paramLabel = "DURATION",
      converter = Values.Span.class,
      description = "How long it is valid. Default: 365d.")
  Duration validity = Duration.ofDays(365);

  @Option(
      names = "--safebag",
      description =
          "Also write STEM.safebag, the key and its certificate under a passphrase, for 'ndnsec"
              + " import'.")
  boolean safeBag;

  @Mixin Passphrase passphrase = new Passphrase();

  @Option(names = "--force", description = "Overwrite files that exist.")
  boolean force;

  private final Terminal terminal;
  private final List<Path> inputs = new ArrayList<>();

  public KeygenCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    boolean hmac = algorithm.equalsIgnoreCase("hmac");
    if (identity == null ? issuer != null : hmac) {
      throw new IllegalArgumentException(
          hmac ? "an HMAC secret has no certificate" : "--issuer needs --name");
    }
    if (safeBag && (identity == null || algorithm.equalsIgnoreCase("ed25519"))) {
      throw new IllegalArgumentException(
          identity == null ? "--safebag needs --name" : "ndnsec cannot import an Ed25519 key");
    }
    Map<String, byte[]> files =
        hmac ? Map.of(".secret", new SecureRandom().generateSeed(32)) : keyPair();
    // A certificate left from an earlier key would be picked up with the new one.
    Map<String, Path> targets = new LinkedHashMap<>();
    Stream.concat(files.keySet().stream(), hmac ? Stream.of() : Stream.of(SavedKey.CERTIFICATE))
        .forEach(suffix -> targets.put(stem + suffix, Values.path(stem + suffix)));
    Stream.ofNullable(passphrase.file).forEach(inputs::add);
    OutputFile.requireDistinct(targets);
    for (Path target : targets.values()) {
      OutputFile.requireNoInput(target, inputs);
      OutputFile.requireWritable(target, force);
    }
    for (Map.Entry<String, byte[]> file : files.entrySet()) {
      try (OutputFile output =
          new OutputFile(
              Path.of(stem + file.getKey()),
              force,
              hmac || file.getKey().equals(SavedKey.PRIVATE) || file.getKey().equals(SAFE_BAG))) {
        output.commit(out -> out.write(file.getValue()));
      }
      terminal.print(Terminal.printable(stem + file.getKey()) + "\n");
    }
    return ExitStatus.PASSED;
  }

  private Map<String, byte[]> keyPair() throws IOException {
    SigningKey key =
        SigningKey.generate(
            Values.oneOf(
                algorithm, KeyAlgorithm.values(), known -> known.name().toLowerCase(Locale.ROOT)));
    Map<String, byte[]> files = new LinkedHashMap<>();
    files.put(SavedKey.PRIVATE, Pem.encode("PRIVATE KEY", key.privateKey()).getBytes(US_ASCII));
    files.put(".pub", Pem.encode("PUBLIC KEY", key.publicKey()).getBytes(US_ASCII));
    if (identity != null) {
      byte[] certificate = certify(key, identity);
      files.put(SavedKey.CERTIFICATE, Pem.encode("", certificate).getBytes(US_ASCII));
      if (safeBag) {
        files.put(
            SAFE_BAG,
            Pem.encode("", key.safeBag(certificate, passphrase.toLock(stem + SAFE_BAG)))
                .getBytes(US_ASCII));
      }
    }
    return files;
  }

  private byte[] certify(SigningKey key, String subject) throws IOException {
    String keyName = NdnSigner.keyName(subject, key);
    NdnSigner signer = issuer == null ? NdnSigner.of(key, keyName) : signerOf(issuer);
    Instant until = from.plus(validity);
    if (until.isAfter(Instant.parse("9999-12-31T23:59:59Z"))) {
      throw new IllegalArgumentException("a certificate cannot be valid past the year 9999");
    }
    return signer.certificate(
        keyName + (issuer == null ? "/self" : "/NA") + "/v=" + System.currentTimeMillis(),
        key.publicKey(),
        from,
        until);
  }

  private NdnSigner signerOf(Path file) throws IOException {
    SavedKey saved = SavedKey.read(file, null, passphrase);
    inputs.addAll(saved.files());
    return saved
        .certified()
        .orElseThrow(
            () ->
                new IOException(
                    file + ": there is no " + SavedKey.CERTIFICATE + " file beside it"));
  }
}
