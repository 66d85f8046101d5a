package io.sigsift.ccnx;

/** The dictionary tags of CCNx 0.8's ccnb encoding. */
public final class Tags {
  public static final int NAME = 14;
  public static final int COMPONENT = 15;
  public static final int CERTIFICATE = 16;
  public static final int CONTENT = 19;
  public static final int SIGNED_INFO = 20;
  public static final int INTEREST = 26;
  public static final int KEY = 27;
  public static final int KEY_LOCATOR = 28;
  public static final int KEY_NAME = 29;
  public static final int EXT_OPT = 34;
  public static final int SIGNATURE = 37;
  public static final int TIMESTAMP = 39;
  public static final int TYPE = 40;
  public static final int NONCE = 41;
  public static final int SCOPE = 42;
  public static final int EXCLUDE = 43;
  public static final int ANSWER_ORIGIN_KIND = 47;
  public static final int INTEREST_LIFETIME = 48;
  public static final int WITNESS = 53;
  public static final int SIGNATURE_BITS = 54;
  public static final int DIGEST_ALGORITHM = 55;
  public static final int FRESHNESS_SECONDS = 58;
  public static final int FINAL_BLOCK_ID = 59;
  public static final int PUBLISHER_KEY_DIGEST = 60;

  /** The last of the four ways to name a publisher, which are numbered in a row. */
  public static final int PUBLISHER_ISSUER_CERTIFICATE_DIGEST = 63;

  public static final int CONTENT_OBJECT = 64;
  public static final int FACE_ID = 74;
  public static final int MIN_SUFFIX_COMPONENTS = 83;
  public static final int MAX_SUFFIX_COMPONENTS = 84;
  public static final int CHILD_SELECTOR = 85;
  public static final int SEQUENCE_NUMBER = 256;
  public static final int PROTOCOL_DATA_UNIT = 17_702_112;

  /** The value of Type in a key object. */
  public static final int TYPE_KEY = 0x28463f;

  private Tags() {}
}
