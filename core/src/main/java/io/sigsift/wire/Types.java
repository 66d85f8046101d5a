package io.sigsift.wire;

/** Type numbers of the NDN Packet Format 0.3, its certificate format, and NDNLPv2. */
public final class Types {
  public static final int INTEREST = 5;
  public static final int DATA = 6;
  public static final int NAME = 7;

  public static final int IMPLICIT_DIGEST = 1;
  public static final int PARAMETERS_DIGEST = 2;
  public static final int GENERIC = 8;
  public static final int KEYWORD = 32;
  public static final int SEGMENT = 50;
  public static final int BYTE_OFFSET = 52;
  public static final int VERSION = 54;
  public static final int TIMESTAMP = 56;
  public static final int SEQUENCE_NUMBER = 58;

  /** Packet format 0.2, still written by jNDN. */
  public static final int SELECTORS = 9;

  public static final int NONCE = 10;
  public static final int INTEREST_LIFETIME = 12;
  public static final int MUST_BE_FRESH = 18;
  public static final int FORWARDING_HINT = 30;
  public static final int CAN_BE_PREFIX = 33;
  public static final int HOP_LIMIT = 34;
  public static final int APPLICATION_PARAMETERS = 36;
  public static final int INTEREST_SIGNATURE_INFO = 44;
  public static final int INTEREST_SIGNATURE_VALUE = 46;

  public static final int META_INFO = 20;
  public static final int CONTENT = 21;
  public static final int SIGNATURE_INFO = 22;
  public static final int SIGNATURE_VALUE = 23;
  public static final int CONTENT_TYPE = 24;
  public static final int FRESHNESS_PERIOD = 25;
  public static final int FINAL_BLOCK_ID = 26;

  /** The ContentType of a certificate. */
  public static final int CONTENT_TYPE_KEY = 2;

  /** The SignatureType of ndnSIM's stand-in for a signature. */
  public static final int SIMULATED_SIGNATURE = 255;

  public static final int SIGNATURE_TYPE = 27;
  public static final int KEY_LOCATOR = 28;
  public static final int KEY_DIGEST = 29;
  public static final int SIGNATURE_NONCE = 38;
  public static final int SIGNATURE_TIME = 40;
  public static final int SIGNATURE_SEQ_NUM = 42;
  public static final int VALIDITY_PERIOD = 253;
  public static final int NOT_BEFORE = 254;
  public static final int NOT_AFTER = 255;

  public static final int LP_PACKET = 100;
  public static final int LP_FRAGMENT = 80;
  public static final int LP_SEQUENCE = 81;
  public static final int LP_FRAG_INDEX = 82;
  public static final int LP_FRAG_COUNT = 83;
  public static final int LP_HOP_COUNT = 84;
  public static final int LP_GEO_TAG = 85;
  public static final int LP_PIT_TOKEN = 98;
  public static final int LP_NACK = 800;
  public static final int LP_NEXT_HOP_FACE_ID = 816;
  public static final int LP_INCOMING_FACE_ID = 817;
  public static final int LP_CONGESTION_MARK = 832;
  public static final int LP_ACK = 836;
  public static final int LP_TX_SEQUENCE = 840;
  public static final int LP_PREFIX_ANNOUNCEMENT = 848;

  private Types() {}
}
