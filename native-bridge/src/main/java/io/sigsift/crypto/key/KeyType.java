package io.sigsift.crypto.key;

/** What kind of key this is. */
public enum KeyType {
  RSA("RSA"),
  EC("EC"),
  ED25519("Ed25519"),
  DSA("DSA"),
  HMAC("HMAC"),
  /** Well formed, but of an algorithm, curve or size that is not implemented. */
  UNSUPPORTED("unsupported");

  private final String standardName;

  KeyType(String standardName) {
    this.standardName = standardName;
  }

  public String standardName() {
    return standardName;
  }
}
