package io.sigsift.ccnx1;

import static java.util.Objects.requireNonNull;

import io.sigsift.Kind;
import io.sigsift.Verdict;
import io.sigsift.ccnx1.packet.Ccnx1Packet;
import io.sigsift.ccnx1.packet.Ccnx1Uri;
import io.sigsift.ccnx1.packet.Element;
import io.sigsift.ccnx1.reach.Reach;
import io.sigsift.ccnx1.reach.Voucher;
import io.sigsift.format.Page;
import io.sigsift.message.Judgement;
import io.sigsift.message.Step;
import java.util.HexFormat;
import java.util.List;

/** Where the fields lie in a CCNx 1.0 packet, and the path from a signed root down to an object. */
final class Ccnx1Layout {
  /** Of a longer path, this many steps are shown at each end. */
  private static final int STEPS_SHOWN = 16;

  private Ccnx1Layout() {}

  static void describe(Judgement judgement, Reach reach, Page page) {
    byte[] bytes = judgement.message().bytes();
    Ccnx1Packet packet = new Ccnx1Packet();
    boolean whole = packet.decode(bytes, 0, bytes.length) == null;
    page.heading("Fields");
    field("Name", packet.name, page);
    field("Payload", packet.payload, page);
    field("algorithm " + packet.algorithm.type, packet.algorithm, page);
    field("KeyId", packet.keyId, page);
    field("PublicKey", packet.publicKey, page);
    field("Certificate", packet.certificate, page);
    field("ValidationPayload", packet.signature, page);
    if (whole && packet.algorithm.isPresent()) {
      page.line("signed", Page.range(packet.bodyFrom, packet.signedTo));
    }
    if (!whole || packet.kind != Kind.CCNX1_CONTENT) {
      return;
    }
    page.line("content object hash", HexFormat.of().formatHex(packet.hash()));
    if (packet.isManifest()) {
      page.line(
          "pointers",
          packet.manifest.size()
              + (packet.manifest.isOpaque() ? ", and others that cannot be followed" : ""));
    }
    if (!packet.isSigned() && judgement.verdict() != Verdict.INVALID) {
      page.heading("Manifests, from the signed root down");
      List<Step> steps = requireNonNull(judgement.steps());
      if (!steps.isEmpty() && steps.get(0) instanceof Lookups.Listed listed) {
        describePath(reach.pathFrom(listed.voucher()), listed.counts(), page);
      } else {
        page.line("none", "no valid manifest lists this hash", true);
      }
    }
  }

  private static void field(String label, Element element, Page page) {
    if (element.isPresent()) {
      page.line(label, Page.range(element.from, element.to));
    }
  }

  private static void describePath(List<Voucher> upwards, boolean counts, Page page) {
    Voucher top = upwards.get(upwards.size() - 1);
    byte[] name = top.root().name();
    page.line("root's name", name == null ? "none" : Ccnx1Uri.NOTATION.print(name, 0, name.length));
    page.line(
        "signed by",
        top.root().label() + (counts ? "" : ", which is not trusted for this name"),
        !counts);
    if (!top.isRoot()) {
      page.line("...", "the manifests above are no longer held");
    }
    for (int i = upwards.size() - 1; i >= 0; i--) {
      Voucher step = upwards.get(i);
      if (i < STEPS_SHOWN || i >= upwards.size() - STEPS_SHOWN) {
        page.line(
            step.isRoot() ? "root" : "manifest",
            HexFormat.of().formatHex(step.hash()) + " in " + step.seen());
      } else if (i == STEPS_SHOWN) {
        page.line("...", upwards.size() - 2 * STEPS_SHOWN + " more");
      }
    }
  }
}
