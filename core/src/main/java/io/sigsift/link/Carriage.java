package io.sigsift.link;

import io.sigsift.message.Origin;
import io.sigsift.wire.Assembly;
import io.sigsift.wire.Damage;
import io.sigsift.wire.Fragment;
import org.jspecify.annotations.Nullable;

/**
 * How a fragment came.
 *
 * @param origin its frame
 * @param frames the frames that it stands for: several if it came in fragments itself, and none if
 *     its frame is counted for another part
 * @param depth the headers around it
 * @param content what its header says the whole payload is
 */
record Carriage(Origin origin, int frames, int depth, int content) implements Fragment.Source {
  /** Takes over the frame at hand. */
  static Carriage of(Dissector frame, int content) {
    return new Carriage(frame.origin.copy(), frame.takeFrames(), frame.depth, content);
  }

  /** What there is of a payload, to be read with this header. */
  static Dissector.Reassembled payload(
      Assembly<Carriage> parts, @Nullable Damage damage, Header header) {
    byte[] bytes = parts.bytes();
    return new Dissector.Reassembled(
        parts.last().origin(),
        parts.frames(),
        parts.last().depth(),
        damage,
        damage == null ? 0 : Math.max(1, parts.total() - bytes.length),
        header,
        bytes);
  }
}
