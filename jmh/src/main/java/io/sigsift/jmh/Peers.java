package io.sigsift.jmh;

import com.amazon.corretto.crypto.provider.AmazonCorrettoCryptoProvider;
import io.sigsift.Verdict;
import io.sigsift.sign.KeyAlgorithm;
import io.sigsift.sign.NdnSigner;
import io.sigsift.sign.SigningKey;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.SignatureException;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import net.named_data.jndn.Data;
import net.named_data.jndn.encoding.EncodingException;
import net.named_data.jndn.security.UnrecognizedKeyFormatException;
import net.named_data.jndn.security.VerificationHelpers;
import net.named_data.jndn.security.certificate.PublicKey;
import net.named_data.jndn.util.Blob;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * One verification of 1,100 bytes by each peer. The providers get a bare message; jNDN and sigsift
 * get a packet, which they also decode.
 */
@BenchmarkMode(Mode.SampleTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 2, time = 1)
@Fork(1)
@State(Scope.Thread)
public class Peers {
  private static final int SIZE = 1100;

  /** Neither Corretto's provider nor jNDN has Ed25519. */
  @Param({
    "p256 sigsift",
    "p256 Conscrypt",
    "p256 Corretto",
    "p256 BouncyCastle",
    "p256 JDK",
    "p256 jNDN",
    "rsa2048 sigsift",
    "rsa2048 Conscrypt",
    "rsa2048 Corretto",
    "rsa2048 BouncyCastle",
    "rsa2048 JDK",
    "rsa2048 jNDN",
    "ed25519 sigsift",
    "ed25519 Conscrypt",
    "ed25519 BouncyCastle",
    "ed25519 JDK"
  })
  public String peer;

  private BareLoop.Check check;
  private int number;

  @Setup
  public void prepare()
      throws IOException, GeneralSecurityException, UnrecognizedKeyFormatException {
    String algorithm = peer.substring(0, peer.indexOf(' '));
    check =
        switch (peer.substring(algorithm.length() + 1)) {
          case "Conscrypt" -> new BareLoop(BareLoop.CONSCRYPT, algorithm, SIZE).newCheck();
          case "Corretto" ->
              new BareLoop(AmazonCorrettoCryptoProvider.INSTANCE, algorithm, SIZE).newCheck();
          case "BouncyCastle" ->
              new BareLoop(new BouncyCastleProvider(), algorithm, SIZE).newCheck();
          case "JDK" -> new BareLoop(null, algorithm, SIZE).newCheck();
          case "jNDN" ->
              jndn(
                  SigningKey.fromSeed(KeyAlgorithm.valueOf(algorithm.toUpperCase(Locale.ROOT)), 1));
          default -> {
            PacketLoop loop =
                new PacketLoop(
                    Generated.of("ndn:" + algorithm + " keys=1", 512), "conscrypt", false);
            yield ignored -> loop.verifyNext() == Verdict.VALID;
          }
        };
  }

  @Benchmark
  public void verifyOne() throws GeneralSecurityException {
    if (!check.passes(number++ & Short.MAX_VALUE)) {
      throw new IllegalStateException("a good signature failed");
    }
  }

  private static BareLoop.Check jndn(SigningKey key) throws UnrecognizedKeyFormatException {
    List<Blob> packets =
        IntStream.range(0, Generated.scaled(512))
            .mapToObj(
                i ->
                    new Blob(
                        NdnSigner.of(key, "/bench/KEY/1").data("/bench/seq=" + i, new byte[SIZE])))
            .toList();
    PublicKey publicKey = new PublicKey(new Blob(key.publicKey()));
    return number -> {
      try {
        Data data = new Data();
        data.wireDecode(packets.get(number % packets.size()));
        return VerificationHelpers.verifyDataSignature(data, publicKey);
      } catch (EncodingException e) {
        throw new SignatureException(e);
      }
    };
  }
}
