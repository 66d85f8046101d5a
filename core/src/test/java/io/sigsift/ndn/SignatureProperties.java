package io.sigsift.ndn;

import static io.sigsift.Fixtures.NOW;
import static io.sigsift.Fixtures.file;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.ReplayScope;
import io.sigsift.Verdict;
import io.sigsift.Verifier;
import io.sigsift.crypto.key.Hash;
import io.sigsift.ndn.packet.NdnPacket;
import io.sigsift.sign.InterestFields;
import io.sigsift.sign.KeyAlgorithm;
import io.sigsift.sign.NdnSigner;
import io.sigsift.sign.SigningKey;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Size;

@net.jqwik.api.Tag("slow")
class SignatureProperties {
  private static final List<NdnSigner> SIGNERS = new ArrayList<>();
  private static final List<Verifier> VERIFIERS = new ArrayList<>();

  static {
    Verifier.Builder options = Verifier.builder().at(NOW).replay(ReplayScope.OFF);
    for (KeyAlgorithm algorithm :
        List.of(
            KeyAlgorithm.P256,
            KeyAlgorithm.P384,
            KeyAlgorithm.P521,
            KeyAlgorithm.ED25519,
            KeyAlgorithm.RSA2048)) {
      SigningKey key = SigningKey.fromSeed(algorithm, 1);
      options.trust("/" + algorithm + "/KEY/1", file(key.publicKey()));
      SIGNERS.addAll(
          List.of(
              NdnSigner.of(key, "/" + algorithm + "/KEY/1"),
              NdnSigner.of(key, "/" + algorithm + "/KEY/1/self/v=1"),
              NdnSigner.byKeyDigest(key)));
    }
    options.hmac("/secret", file(new byte[] {1, 2, 3}));
    SIGNERS.add(NdnSigner.of(SigningKey.hmac(new byte[] {1, 2, 3}), "/secret"));
    try {
      VERIFIERS.addAll(List.of(options.build(), options.engine("jdk").build()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Property(seed = "1", tries = 200)
  void whatIsSignedVerifies(@ForAll long seed, @ForAll @Size(max = 400) byte[] payload) {
    byte[] packet = packet(new Random(seed), payload);

    assertThat(VERIFIERS)
        .allSatisfy(
            verifier -> assertThat(verifier.verify(packet).verdict()).isEqualTo(Verdict.VALID));
  }

  @Property(seed = "2", tries = 200)
  void noFlippedBitInTheSignedPortionOrSignatureStaysValid(
      @ForAll long seed, @ForAll @Size(max = 40) byte[] payload) {
    Random random = new Random(seed);
    byte[] packet = packet(random, payload);
    NdnPacket decoded = new NdnPacket();
    assertThat(decoded.decode(packet, 0, packet.length)).isNull();
    int[] signed = decoded.signedRanges();
    int[] covered =
        IntStream.concat(
                IntStream.range(decoded.signatureValue.start, decoded.signatureValue.end),
                IntStream.range(0, signed.length / 2)
                    .flatMap(i -> IntStream.range(signed[2 * i], signed[2 * i + 1])))
            .toArray();
    Verifier verifier = VERIFIERS.get(random.nextInt(5) / 4);
    assertThat(verifier.verify(packet).verdict()).as("now in the cache").isEqualTo(Verdict.VALID);

    for (int i = 0; i < 20; i++) {
      byte[] forged = packet.clone();
      forged[covered[random.nextInt(covered.length)]] ^= (byte) (1 << random.nextInt(8));
      if (decoded.parametersDigest.isPresent()) {
        // A forger can always put the parameters digest right.
        System.arraycopy(
            Hash.SHA256.of(Arrays.copyOfRange(forged, decoded.payload.start, forged.length)),
            0,
            forged,
            decoded.parametersDigest.value,
            32);
      }
      assertThat(verifier.verify(forged).verdict()).isNotEqualTo(Verdict.VALID);
    }
  }

  private static byte[] packet(Random random, byte[] payload) {
    NdnSigner signer = SIGNERS.get(random.nextInt(SIGNERS.size()));
    String name = "/a/seq=" + random.nextInt(1000);
    return switch (random.nextInt(3)) {
      case 0 -> signer.data(name, payload);
      case 1 ->
          signer.interest(
              name,
              payload,
              InterestFields.none()
                  .withTime(NOW)
                  .withNonce(new byte[] {7})
                  .withSequenceNumber(random.nextLong()));
      default -> signer.command(name, NOW, random.nextLong());
    };
  }
}
