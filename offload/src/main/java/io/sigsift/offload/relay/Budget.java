package io.sigsift.offload.relay;

/**
 * The memory for the packets of all links. Each link has a {@link Share}, and each queue an {@link
 * Account} in it.
 *
 * <p>An account may grow only while it is smaller than what its link has left, and a link only
 * while it is smaller than what is free. So a flood fills at most a third, and however many there
 * are, each leaves room. Besides, an account that is nearly empty can always take a packet, so no
 * flood stops another queue from moving.
 */
public final class Budget {
  /** An account below this takes any one packet that a link carries, with its copies. */
  private static final int RESERVE_BYTES = 32 << 10;

  private static final int PACKET_BYTES = 200 << 10;

  private final long total;
  private long used;

  public Budget(long total) {
    this.total = total;
  }

  /** How many links' worth of reserves it stands beside. */
  public int mostFaces() {
    return (int) Math.max(64, total / (2 * PACKET_BYTES));
  }

  public Share newShare() {
    return new Share();
  }

  /** One link's part. */
  public final class Share {
    private long bytes;

    public long bytes() {
      return bytes;
    }

    public Account open(long most) {
      return new Account(this, most);
    }
  }

  /** One queue's part. */
  public final class Account {
    private final Share share;
    private final long most;
    private long bytes;

    private Account(Share share, long most) {
      this.share = share;
      this.most = most;
    }

    public long bytes() {
      return bytes;
    }

    public boolean admits(long more) {
      return (bytes < RESERVE_BYTES && more <= PACKET_BYTES)
          || bytes + more <= Math.min(most, total - used - share.bytes);
    }

    /** Whether it holds less than this, and would take any packet. */
    public boolean hasRoomBelow(long level) {
      return bytes < level && admits(PACKET_BYTES);
    }

    /** Takes all of it, or nothing. */
    public boolean take(long more) {
      boolean admitted = admits(more);
      if (admitted) {
        give(-more);
      }
      return admitted;
    }

    public void give(long back) {
      bytes -= back;
      share.bytes -= back;
      used -= back;
    }
  }
}
