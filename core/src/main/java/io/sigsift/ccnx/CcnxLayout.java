package io.sigsift.ccnx;

import io.sigsift.crypto.check.Hasher;
import io.sigsift.format.Page;
import io.sigsift.message.Judgement;
import java.util.List;

/** Where the fields lie in a CCNx message, and how a leaf leads to its root. */
final class CcnxLayout {
  private CcnxLayout() {}

  static void describe(Judgement judgement, Page page) {
    byte[] bytes = judgement.message().bytes();
    SignedObject object = new SignedObject();
    CcnxMessage message = object.message;
    boolean whole = message.decode(bytes, 0, bytes.length) == null;
    page.heading("Fields");
    List<String> labels =
        List.of(
            "DigestAlgorithm",
            "Witness",
            "SignatureBits",
            "Name",
            "publisher digest",
            "Key",
            "Certificate",
            "Content",
            "signed");
    List<CcnxMessage.Range> ranges =
        List.of(
            message.digestAlgorithm,
            message.witness,
            message.signatureBits,
            message.name,
            message.publisher,
            message.key,
            message.certificate,
            message.content,
            message.signed);
    for (int i = 0; i < labels.size(); i++) {
      if (ranges.get(i).isPresent() && (whole || i < labels.size() - 1)) {
        page.line(labels.get(i), Page.range(ranges.get(i).from, ranges.get(i).to));
      }
    }
    if (whole && object.isLeaf() && object.readSignature() == null) {
      merklePath(object, page);
    }
  }

  private static void merklePath(SignedObject leaf, Page page) {
    Witness witness = leaf.witness;
    MerklePath path = new MerklePath(new Hasher());
    path.start(leaf.message, witness);
    page.heading("Merkle path (" + witness.hash.standardName() + "); the signature is on the root");
    for (int height = 0; height <= witness.depth; height++) {
      int node = witness.node >> height;
      int at = path.climbTo(height);
      page.line(
          (height == 0 ? "leaf, node " : node == 1 ? "root, node " : "node ") + node,
          Page.hex(path.hashes, at, at + witness.hash.length()));
      if (node > 1) {
        page.line(
            "  with node " + (node ^ 1),
            Page.hex(
                witness.bytes,
                witness.sibling(height),
                witness.sibling(height) + witness.hash.length()));
      }
    }
  }
}
