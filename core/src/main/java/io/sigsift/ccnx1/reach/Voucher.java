package io.sigsift.ccnx1.reach;

import io.sigsift.message.Sighting;

/**
 * A manifest that vouches for its pointers under one root.
 *
 * @param hash its content object hash
 * @param root the signed manifest that reaches it, or that it is
 * @param isRoot whether it is that one
 * @param since the moment from which its pointers count
 * @param seen where it arrived
 */
public record Voucher(byte[] hash, Root root, boolean isRoot, long since, Sighting seen) {
  private static final int BYTES = 112;
  private static final int ROOT_BYTES = 256;

  long weight() {
    byte[] name = root.name();
    return (long) BYTES + (isRoot ? ROOT_BYTES + (name == null ? 0 : name.length) : 0);
  }
}
