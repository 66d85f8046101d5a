package io.sigsift.wire;

/** Data packets back to back, as a payload or a prefix announcement may hold them. */
public final class DataRun {
  private DataRun() {}

  /** Whether the bytes are nothing but Data packets, each with its signature elements. */
  public static boolean fills(byte[] bytes, int from, int to) {
    if (from == to || (bytes[from] != Types.DATA && (bytes[from] & 0xff) < 253)) {
      return false;
    }
    Tlv field = new Tlv();
    for (Tlv data = new Tlv().over(bytes, from, to); data.hasNext(); ) {
      if (!data.next() || data.type != Types.DATA) {
        return false;
      }
      boolean hasInfo = false;
      boolean hasValue = false;
      for (field.inside(data); field.next(); ) {
        hasInfo |= field.type == Types.SIGNATURE_INFO;
        hasValue |= field.type == Types.SIGNATURE_VALUE;
      }
      if (!hasInfo || !hasValue) {
        return false;
      }
    }
    return true;
  }
}
