package io.sigsift.format;

import io.sigsift.Kind;
import io.sigsift.Reason;
import io.sigsift.bytes.Hierarchy;
import io.sigsift.capture.TextFormat;
import io.sigsift.ledger.Coverage;
import io.sigsift.message.Message;
import io.sigsift.message.PacketSink;
import io.sigsift.message.Protocol;
import io.sigsift.message.Tag;
import io.sigsift.option.Setting;
import io.sigsift.trust.Anchor;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One format: all that the rest of the program knows of it. It has no state, and stands once in
 * {@code knowledge.Formats}.
 *
 * <p>It comes to life in three steps. {@link #configure} reads its options, once for a verifier.
 * {@link Rules#open} makes the place for its keys, once for a session. {@link Keys#newJudge} makes
 * a judge, once for each thread.
 */
public interface Format {
  /** A format's options, read. Immutable. */
  interface Rules {
    Keys open(Workshop workshop);
  }

  /** A certificate as a file: the ending of its name, and its bytes. */
  record Saved(String suffix, byte[] bytes) {}

  /** The marks that its protocol or text format puts on messages. */
  List<Tag> tags();

  /** The kinds that its judge gives records. */
  Set<Kind> kinds();

  /** Whether a record of this kind passes without a signature. That of content never may. */
  default boolean passesUnsigned(Kind kind) {
    return false;
  }

  /** How its names are written, if site rules can give prefixes of them. */
  default @Nullable Hierarchy names() {
    return null;
  }

  /** Its own options. */
  default List<Setting<?>> settings() {
    return List.of();
  }

  Rules configure(Setup setup) throws IOException;

  /**
   * Its ports, ethertypes and framing, for one reader; null if it is never on a link. With {@code
   * carried}, packets in the link layer's own headers get records.
   */
  default @Nullable Protocol newProtocol(PacketSink sink, Coverage coverage, boolean carried) {
    return null;
  }

  /** How it lies in text, for one reader; null if it never does. */
  default @Nullable TextFormat newTextFormat(PacketSink sink) {
    return null;
  }

  /**
   * A sink that gives this one each packet, and after one of the format's own those that it
   * carries.
   */
  default PacketSink withCarried(PacketSink sink) {
    return sink;
  }

  /**
   * A copy of the certificate that a packet is or wraps, for {@code --certs}; null if there is
   * none.
   */
  default byte @Nullable [] certificateIn(Tag tag, byte[] bytes, int from, int to) {
    return null;
  }

  /** How the packet of one of its certificates is usually saved. */
  default Saved save(byte[] certificate) {
    return new Saved(".bin", certificate);
  }

  /** What an undamaged packet holds; null if it holds nothing, or cannot be read. */
  default @Nullable Payload payloadOf(Message message) {
    return null;
  }

  /** What an operator can do about a reason, where that depends on the format. */
  default @Nullable String advice(Reason reason, List<Anchor> anchors) {
    return null;
  }
}
