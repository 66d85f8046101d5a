package io.sigsift.ccnx;

import static io.sigsift.Fixtures.NOW;
import static io.sigsift.Fixtures.file;
import static io.sigsift.Fixtures.flip;
import static io.sigsift.Fixtures.run;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.Fixtures;
import io.sigsift.Result;
import io.sigsift.Verdict;
import io.sigsift.Verifier;
import io.sigsift.pipeline.Observed;
import io.sigsift.sign.CcnxSigner;
import io.sigsift.sign.KeyAlgorithm;
import io.sigsift.sign.SigningKey;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
@net.jqwik.api.Tag("slow")
class MerkleProperties {
  private static final SigningKey KEY = SigningKey.fromSeed(KeyAlgorithm.RSA2048, 1);
  private static final Path TRUSTED = file(KEY.publicKey());

  private static List<byte[]> tree(int leaves, boolean sha1) {
    List<String> names = IntStream.range(0, leaves).mapToObj(i -> "/tree/" + i).toList();
    return CcnxSigner.of(KEY)
        .withTime(NOW)
        .withTreeDigest(sha1 ? "SHA-1" : "SHA-256")
        .batch(names, names.stream().map(Fixtures::bytes).toList());
  }

  @Test
  void everyLeafOfEveryShapeVerifiesWithOneOperationForItsTree() throws IOException {
    List<byte[]> leaves =
        IntStream.rangeClosed(2, 300)
            .boxed()
            .flatMap(size -> tree(size, size % 7 == 0).stream())
            .collect(Collectors.toCollection(ArrayList::new));

    assertThat(Observed.verifications(KEY, leaves)).isEqualTo(299);
    Collections.shuffle(leaves, new Random(1));
    assertThat(Observed.verifications(KEY, leaves)).isEqualTo(299);
  }

  @Test
  void verifiesTreesDeeperThanTheCacheStores() throws IOException {
    assertThat(Observed.verifications(KEY, tree(5000, false))).isEqualTo(1);
  }

  @Property(seed = "5", tries = 60)
  void anyChangeIsInvalidBeforeAndAfterTheGoodLeaves(
      @ForAll @IntRange(min = 2, max = 300) int size, @ForAll long seed, @ForAll boolean cache) {
    Random random = new Random(seed);
    List<byte[]> good = tree(size, random.nextInt(4) == 0);
    List<byte[]> forged = forgeries(good.get(random.nextInt(size)), random);
    List<byte[]> packets = Stream.of(forged, good, forged).flatMap(List::stream).toList();

    List<Result> records =
        run(
                Verifier.builder().trust(TRUSTED).threads(1).cache(cache),
                packets.toArray(byte[][]::new))
            .records();

    assertThat(records)
        .extracting(Result::verdict)
        .isEqualTo(
            packets.stream()
                .map(packet -> good.contains(packet) ? Verdict.VALID : Verdict.INVALID)
                .toList());
  }

  /**
   * One change each to the content, name, signature, every witness hash and every bit of the node
   * index.
   */
  private static List<byte[]> forgeries(byte[] leaf, Random random) {
    SignedObject object = new SignedObject();
    CcnxMessage message = object.message;
    assertThat(message.decode(leaf, 0, leaf.length)).isNull();
    assertThat(object.readSignature()).isNull();
    Witness witness = object.witness;
    List<byte[]> forged =
        new ArrayList<>(
            List.of(
                flip(leaf, message.content.from),
                flip(leaf, message.name.from + 2),
                flip(leaf, message.signatureBits.from + random.nextInt(256))));
    List<byte[]> siblings = new ArrayList<>();
    for (int height = 0; height < witness.depth; height++) {
      forged.add(flip(leaf, witness.sibling(height) + random.nextInt(witness.hash.length())));
      siblings.add(
          0,
          Arrays.copyOfRange(
              leaf, witness.sibling(height), witness.sibling(height) + witness.hash.length()));
    }
    Function<byte[], byte[]> withWitness =
        other ->
            new CcnbWriter()
                .open(Tags.CONTENT_OBJECT)
                .open(Tags.SIGNATURE)
                .blob(Tags.WITNESS, other)
                .blob(Tags.SIGNATURE_BITS, message.copy(message.signatureBits))
                .close()
                .encoded(message.copy(message.signed))
                .close()
                .toByteArray();
    assertThat(withWitness.apply(Witness.encode(witness.hash, witness.node, siblings)))
        .isEqualTo(leaf);
    IntStream.range(0, 32)
        .forEach(
            bit ->
                forged.add(
                    withWitness.apply(
                        Witness.encode(witness.hash, witness.node ^ 1 << bit, siblings))));
    forged.add(
        withWitness.apply(
            Witness.encode(witness.hash, witness.node, siblings.subList(1, siblings.size()))));
    siblings.add(0, new byte[witness.hash.length()]);
    forged.add(withWitness.apply(Witness.encode(witness.hash, witness.node, siblings)));
    return forged;
  }
}
