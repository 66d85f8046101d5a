package io.sigsift.wire;

import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A decoded NDNLPv2 LpPacket. One thread owns it, and it holds until the next {@link #decode}. */
public final class LinkPacket {
  /** NFD allows 400. */
  private static final int MAX_FRAGMENTS = 4096;

  private static final int FIRST_IGNORABLE = 800;
  private static final int LAST_IGNORABLE = 959;
  private static final int MAX_PIT_TOKEN_BYTES = 32;
  private static final byte[] NO_HEADERS = {};

  /** Absent in an idle packet. */
  public final Span fragment = new Span();

  public boolean hasSequence;
  public long sequence;
  public long fragIndex;
  public long fragCount;
  public boolean hasTxSequence;
  public long txSequence;
  public boolean nack;

  /** Whether the bytes end before the packet does. */
  boolean cut;

  private boolean announces;
  private final Tlv outer = new Tlv();
  private final Tlv field = new Tlv();

  /** Says whether the packet is well formed as far as its bytes go. */
  public boolean decode(byte[] bytes, int from, int to) {
    fragment.clear();
    hasSequence = false;
    hasTxSequence = false;
    nack = false;
    announces = false;
    fragIndex = 0;
    fragCount = 1;
    cut = !outer.over(bytes, from, to).header() || outer.length > to - outer.value;
    if (cut && outer.length < 0) {
      return true;
    }
    long previous = 0;
    for (field.inside(outer); field.hasNext(); previous = field.type) {
      if (fragment.isPresent()) {
        return false;
      }
      if (!field.header()) {
        return cut;
      }
      long room = outer.length - (field.value - outer.value);
      if (field.length > room || (field.type == Types.LP_FRAGMENT && field.length != room)) {
        return false;
      }
      if (field.type == Types.LP_FRAGMENT) {
        fragment.set(field);
      } else if (!decodeHeader(previous)) {
        return false;
      }
    }
    if (!fragment.isPresent()) {
      return cut || !nack;
    }
    return fragCount >= 1
        && fragCount <= MAX_FRAGMENTS
        && fragIndex >= 0
        && fragIndex < fragCount
        && (fragCount == 1 || hasSequence);
  }

  /** The Data in the prefix announcement headers, back to back; null if there is none. */
  public byte @Nullable [] announcement(byte[] bytes) {
    if (!announces) {
      return null;
    }
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    for (field.inside(outer); field.next(); ) {
      if (field.type == Types.LP_PREFIX_ANNOUNCEMENT
          && DataRun.fills(bytes, field.value, field.end)) {
        all.write(bytes, field.value, field.end - field.value);
      }
    }
    return all.size() == 0 ? null : all.toByteArray();
  }

  /** A copy of the fragment, for reassembly; {@code damage} says why it is cut, if it is. */
  public <S extends Fragment.Source> Fragment<S> toFragment(
      byte[] bytes, @Nullable Damage damage, S source) {
    // These are the headers that bear on a record.
    byte[] announced = announcement(bytes);
    byte[] headers = announced == null ? NO_HEADERS : announced;
    return new Fragment<>(
        fragIndex,
        fragIndex + 1,
        fragCount,
        Arrays.copyOfRange(bytes, fragment.value, fragment.end),
        nack ? Arrays.copyOf(headers, headers.length + 1) : headers,
        damage,
        source);
  }

  private boolean decodeHeader(long previous) {
    boolean repeatable = field.type > Types.LP_NACK && field.type != Types.LP_TX_SEQUENCE;
    if (field.type == previous && !repeatable) {
      return false;
    }
    switch ((int) Math.min(field.type, Integer.MAX_VALUE)) {
      case Types.LP_SEQUENCE -> {
        hasSequence = true;
        sequence = field.number();
      }
      case Types.LP_FRAG_INDEX -> fragIndex = field.number();
      case Types.LP_FRAG_COUNT -> fragCount = field.number();
      case Types.LP_TX_SEQUENCE -> {
        hasTxSequence = true;
        txSequence = field.number();
      }
      case Types.LP_NACK -> {
        nack = true;
        return true;
      }
      case Types.LP_PREFIX_ANNOUNCEMENT -> {
        announces = true;
        return true;
      }
      case Types.LP_PIT_TOKEN -> {
        return field.length <= MAX_PIT_TOKEN_BYTES;
      }
      // The first two are ndnSIM's; the last is the number that older NFD used.
      case Types.LP_HOP_COUNT, Types.LP_GEO_TAG, Types.LP_INCOMING_FACE_ID -> {
        return true;
      }
      default -> {
        return field.type >= FIRST_IGNORABLE && field.type <= LAST_IGNORABLE && field.type % 4 == 0;
      }
    }
    return field.isNumber();
  }
}
