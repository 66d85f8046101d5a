package io.sigsift.ccnx;

import static io.sigsift.Fixtures.NOW;
import static io.sigsift.Fixtures.ROOT_KEY;
import static io.sigsift.Fixtures.key;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.Fixtures;
import io.sigsift.crypto.check.Hasher;
import io.sigsift.crypto.check.Scheme;
import io.sigsift.crypto.check.SignatureCheck;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.sign.CcnxSigner;
import io.sigsift.sign.SigningKey;
import java.security.InvalidKeyException;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class VerifiedTreesTest {
  private static final int LEAVES = 11;
  private static final List<byte[]> TREE = tree("/a");

  private final VerifiedTrees trees = new VerifiedTrees();
  private final MerklePath path = new MerklePath(new Hasher());

  private static List<byte[]> tree(String prefix) {
    List<String> names = IntStream.range(0, LEAVES).mapToObj(i -> prefix + "/" + i).toList();
    return CcnxSigner.of(ROOT_KEY)
        .withTime(NOW)
        .batch(names, names.stream().map(Fixtures::bytes).toList());
  }

  private static SignedObject read(byte[] leaf, SigningKey key) {
    SignedObject object = new SignedObject();
    object.message.decode(leaf.clone(), 0, leaf.length);
    object.readSignature();
    try {
      object.aimAt(VerificationKey.parse(key.publicKey()));
    } catch (InvalidKeyException e) {
      throw new IllegalStateException(e);
    }
    return object;
  }

  private static SignedObject read(byte[] leaf) {
    return read(leaf, ROOT_KEY);
  }

  private void add(SignedObject leaf) {
    path.start(leaf.message, leaf.witness);
    trees.add(leaf.check, leaf.witness, path);
  }

  private boolean covers(SignedObject leaf) {
    path.start(leaf.message, leaf.witness);
    return trees.covers(leaf.check, leaf.witness, path);
  }

  @Test
  void oneVerifiedLeafCoversItsTreeInAnyOrder() {
    assertThat(covers(read(TREE.get(3)))).isFalse();
    add(read(TREE.get(3)));

    assertThat(IntStream.range(0, 2 * LEAVES).mapToObj(i -> covers(read(TREE.get(7 * i % LEAVES)))))
        .containsOnly(true);
  }

  @Test
  void noChangedLeafOrSiblingIsCoveredHoweverMuchIsStored() {
    add(read(TREE.get(3)));
    for (int round = 0; round < 2; round++) {
      for (byte[] leaf : TREE) {
        SignedObject changed = read(leaf);
        changed.message.bytes[changed.message.signed.to - 2] ^= 1;
        assertThat(covers(changed)).isFalse();
        for (int height = 0; height < changed.witness.depth; height++) {
          SignedObject misled = read(leaf);
          misled.witness.bytes[misled.witness.sibling(height)] ^= 1;
          assertThat(covers(misled)).isFalse();
        }
        assertThat(covers(read(leaf))).isTrue();
      }
    }
  }

  @Test
  void aTreeCoversNothingUnderAnotherKeyDigestOrSignature() {
    add(read(TREE.get(3)));
    SignedObject otherDigest = read(TREE.get(3));
    otherDigest.check.under(otherDigest.check.key(), Scheme.ECDSA, Hash.SHA1);
    SignedObject otherTreeDigest = read(TREE.get(3));
    otherTreeDigest.witness.hash = Hash.SHA1;
    SignedObject otherSignature = read(TREE.get(3));
    otherSignature.check.signature[otherSignature.check.signatureOffset + 9] ^= 1;

    assertThat(
            Stream.of(read(TREE.get(3), key(1)), otherDigest, otherTreeDigest, otherSignature)
                .map(this::covers))
        .containsOnly(false);
  }

  @Test
  void aTreeThatTakesOverASlotKeepsNoNodeOfTheLast() {
    add(read(TREE.get(0)));
    TREE.forEach(leaf -> covers(read(leaf)));
    SignatureCheck root = read(TREE.get(0)).check;
    List<SignedObject> next = tree("/b").stream().map(VerifiedTreesTest::read).toList();
    next.forEach(
        leaf -> leaf.check.signature(root.signature, root.signatureOffset, root.signatureLength));

    add(next.get(0));

    assertThat(TREE).noneMatch(leaf -> covers(read(leaf)));
    assertThat(next).allMatch(this::covers);
  }
}
