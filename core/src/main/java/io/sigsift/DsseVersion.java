package io.sigsift;

/** The pre-authentication encodings, one of which a DSSE signature covers. */
public enum DsseVersion {
  /** Version 1: {@code DSSEv1} and decimal lengths, joined by spaces. */
  V1("v1"),
  /** Signing-spec 0.1.0: lengths of eight bytes, least significant first. */
  V0_1_0("0.1.0");

  private final String code;

  DsseVersion(String code) {
    this.code = code;
  }

  /** Returns the stable word in records and options. */
  public String code() {
    return code;
  }
}
