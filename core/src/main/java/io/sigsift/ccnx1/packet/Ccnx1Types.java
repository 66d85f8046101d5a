package io.sigsift.ccnx1.packet;

/** The numbers of RFC 8609, and ccnpy's for FLIC. What one means depends on its parent. */
public final class Ccnx1Types {
  // Anywhere but in a name.
  public static final int PAD = 0x0ffe;
  public static final int VENDOR = 0x0fff;

  // Hop-by-hop.
  public static final int MESSAGE_HASH = 3;

  // In a packet.
  public static final int INTEREST = 1;
  public static final int OBJECT = 2;
  public static final int VALIDATION_ALGORITHM = 3;
  public static final int VALIDATION_PAYLOAD = 4;
  public static final int DISCOVERY = 5;

  // In a message.
  public static final int NAME = 0;
  public static final int PAYLOAD = 1;
  public static final int KEY_ID_RESTRICTION = 2;
  public static final int HASH_RESTRICTION = 3;
  public static final int PAYLOAD_TYPE = 5;
  public static final int EXPIRY_TIME = 6;

  // In a name.
  public static final int GENERIC_SEGMENT = 1;

  // Values of PayloadType.
  public static final int DATA = 0;
  public static final int KEY = 1;
  public static final int MANIFEST = 3;

  // Algorithms. ccnpy writes RSA under the number of HMAC.
  public static final int CRC32C = 2;
  public static final int HMAC_SHA256 = 4;
  public static final int RSA_SHA256 = 5;
  public static final int ECDSA_SECP384R1 = 7;

  // In an algorithm.
  public static final int KEY_ID = 9;
  public static final int PUBLIC_KEY = 11;
  public static final int CERTIFICATE = 12;
  public static final int KEY_LINK = 14;
  public static final int SIGNATURE_TIME = 15;

  // Hashes.
  public static final int SHA256 = 1;
  public static final int SHA512 = 2;
  public static final int SHA256_BYTES = 32;

  // In a manifest.
  public static final int NODE = 1;
  public static final int ENCRYPTED_NODE = 2;

  // In a node, and further down.
  public static final int NODE_DATA = 0;
  public static final int HASH_GROUP = 1;
  public static final int SUBTREE_SIZE = 2;
  public static final int NAME_CONSTRUCTOR = 4;
  public static final int CONSTRUCTOR_ID = 5;
  public static final int LOCATORS = 6;
  public static final int POINTERS = 7;
  public static final int ANNOTATED_POINTERS = 8;
  public static final int GROUP_DATA = 11;
  public static final int LINK = 13;
  public static final int HASHED_SCHEMA = 16;

  private Ccnx1Types() {}
}
