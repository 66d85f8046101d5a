package io.sigsift.ndn;

import io.sigsift.Kind;
import io.sigsift.format.Page;
import io.sigsift.message.Judgement;
import io.sigsift.ndn.packet.NdnPacket;
import io.sigsift.ndn.packet.SignatureInfo;
import io.sigsift.trust.Handles;
import io.sigsift.wire.Name;
import io.sigsift.wire.Tlv;
import io.sigsift.wire.Types;
import java.time.Instant;
import java.util.Map;

/** Where the fields and the signed bytes lie in an NDN packet. */
final class NdnLayout {
  private static final Map<Integer, String> FIELDS =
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

  private NdnLayout() {}

  static void describe(Judgement judgement, Page page) {
    byte[] bytes = judgement.message().bytes();
    Tlv outer = new Tlv().over(bytes, 0, bytes.length);
    if (!outer.header()) {
      return;
    }
    page.heading("Fields");
    Tlv field = new Tlv().inside(outer);
    for (int shown = 0; shown < MAX_FIELDS && field.hasNext(); shown++) {
      if (!field.next()) {
        page.line("a broken or cut element", Page.range(field.start, bytes.length), true);
        break;
      }
      page.line(
          FIELDS.getOrDefault((int) field.type, "type " + field.type),
          Page.range(field.start, field.end));
    }
    NdnPacket decoded = new NdnPacket();
    if (decoded.decode(bytes, 0, bytes.length) == null
        && decoded.signatureInfo.isPresent()
        && decoded.signatureValue.isPresent()) {
      describeSignature(decoded, page);
    }
  }

  private static void describeSignature(NdnPacket decoded, Page page) {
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
}
