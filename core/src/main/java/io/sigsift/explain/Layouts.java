package io.sigsift.explain;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.sigsift.DsseVersion;
import io.sigsift.Kind;
import io.sigsift.Reason;
import io.sigsift.ccnx.CcnxMessage;
import io.sigsift.ccnx.MerklePath;
import io.sigsift.ccnx.SignedObject;
import io.sigsift.ccnx.Witness;
import io.sigsift.crypto.Hasher;
import io.sigsift.dsse.DsseJudge;
import io.sigsift.dsse.DsseRules;
import io.sigsift.dsse.Envelope;
import io.sigsift.dsse.Pae;
import io.sigsift.ndn.Name;
import io.sigsift.ndn.NdnPacket;
import io.sigsift.ndn.SignatureInfo;
import io.sigsift.ndn.Tlv;
import io.sigsift.ndn.Types;
import io.sigsift.packet.Packet;
import io.sigsift.packet.Step;
import io.sigsift.trust.Handles;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Where the fields and the signed bytes lie in a packet of each format. */
final class Layouts {
  private static final Map<Integer, String> NDN_FIELDS =
      Map.ofEntries(
          Map.entry(Types.NAME, "Name"),
          Map.entry(Types.META_INFO, "MetaInfo"),
          Map.entry(Types.CONTENT, "Content"),
          Map.entry(Types.SIGNATURE_INFO, "SignatureInfo"),
          Map.entry(Types.SIGNATURE_VALUE, "SignatureValue"),
          Map.entry(Types.SELECTORS, "Selectors"),
          Map.entry(Types.CAN_BE_PREFIX, "CanBePrefix"),
          Map.entry(Types.MUST_BE_FRESH, "MustBeFresh"),
          Map.entry(Types.FORWARDING_HINT, "ForwardingHint"),
          Map.entry(Types.NONCE, "Nonce"),
          Map.entry(Types.INTEREST_LIFETIME, "InterestLifetime"),
          Map.entry(Types.HOP_LIMIT, "HopLimit"),
          Map.entry(Types.APPLICATION_PARAMETERS, "ApplicationParameters"),
          Map.entry(Types.INTEREST_SIGNATURE_INFO, "InterestSignatureInfo"),
          Map.entry(Types.INTEREST_SIGNATURE_VALUE, "InterestSignatureValue"));
  private static final int MAX_FIELDS = 40;

  private Layouts() {}

  static void ndn(Packet packet, Page page) {
    Tlv outer = new Tlv().over(packet.bytes, 0, packet.to);
    if (!outer.header()) {
      return;
    }
    page.heading("Fields");
    Tlv field = new Tlv().inside(outer);
    for (int shown = 0; shown < MAX_FIELDS && field.hasNext(); shown++) {
      if (!field.next()) {
        page.line("a broken or cut element", Page.range(field.start, packet.to), true);
        break;
      }
      page.line(
          NDN_FIELDS.getOrDefault((int) field.type, "type " + field.type),
          Page.range(field.start, field.end));
    }
    NdnPacket decoded = new NdnPacket();
    if (decoded.decode(packet.bytes, 0, packet.to) == null
        && decoded.signatureInfo.isPresent()
        && decoded.signatureValue.isPresent()) {
      ndnSignature(decoded, page);
    }
  }

  private static void ndnSignature(NdnPacket decoded, Page page) {
    SignatureInfo info = decoded.info;
    page.heading("Signature");
    page.line("type", info.hasType ? info.typeNumber : "missing");
    if (info.locator.isPresent()) {
      page.line(
          "key locator",
          info.locatorIsDigest
              ? Handles.printDigest(decoded.bytes, info.locator.value, info.locator.end)
              : Name.of(decoded.bytes, info.locator.value, info.locator.end));
    }
    if (info.time.isPresent()) {
      page.line("timestamp", Instant.ofEpochMilli(decoded.number(info.time)));
    }
    if (info.nonce.isPresent()) {
      page.line("nonce", Page.hex(decoded.bytes, info.nonce.value, info.nonce.end));
    }
    if (info.sequenceNumber.isPresent()) {
      page.line("sequence number", Long.toUnsignedString(decoded.number(info.sequenceNumber)));
    }
    if (decoded.kind != Kind.NDN_INTEREST || decoded.payload.isPresent()) {
      int[] ranges = decoded.signedRanges();
      for (int i = 0; i < ranges.length; i += 2) {
        page.line(i == 0 ? "signed" : "and", Page.range(ranges[i], ranges[i + 1]));
      }
    }
    page.line("value", Page.range(decoded.signatureValue.value, decoded.signatureValue.end));
  }

  static void ccnx(Packet packet, Page page) {
    SignedObject object = new SignedObject();
    CcnxMessage message = object.message;
    boolean whole = message.decode(packet.bytes, 0, packet.to) == null;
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

  static void envelope(Packet packet, DsseRules rules, Page page) {
    Envelope envelope = Envelope.parse(packet.bytes, 0, packet.to);
    if (envelope.broken != null) {
      return;
    }
    int length = envelope.payloadTo - envelope.payloadFrom;
    page.heading("Envelope");
    page.line(
        "payload type",
        requireNonNull(envelope.type),
        packet.reason == Reason.PAYLOAD_TYPE_NOT_ALLOWED);
    page.line("payload", length + " bytes", packet.reason == Reason.BAD_PAYLOAD);
    for (DsseVersion version : rules.versions()) {
      byte[] header = Pae.header(version, envelope.type.getBytes(UTF_8), length);
      page.line(
          "signed, as " + version.code(),
          (version == DsseVersion.V1
                  ? '"' + new String(header, UTF_8) + '"'
                  : Page.hex(header, 0, header.length))
              + ", then the payload");
    }
    page.line("threshold", rules.threshold(), packet.reason == Reason.BELOW_THRESHOLD);
    for (int index = 0; index < envelope.signatures.size(); index++) {
      Envelope.Entry entry = envelope.signatures.get(index);
      page.heading("Signature " + (index + 1));
      page.line("keyid", Objects.requireNonNullElse(entry.keyId(), "none"));
      page.line("value", entry.bytes().length + " bytes");
      for (Step step : requireNonNull(packet.steps)) {
        if (step instanceof DsseJudge.Attempt attempt && attempt.index() == index) {
          page.line(
              attempt.trusted() ? "trusted keys" : "its own certificate",
              attempt.match() != null
                  ? "matches " + attempt.match()
                  : "no match under " + attempt.tried(),
              packet.signer == null || (!attempt.trusted() && attempt.match() != null));
        }
      }
    }
  }
}
