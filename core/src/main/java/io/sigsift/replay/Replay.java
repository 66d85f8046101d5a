package io.sigsift.replay;

import io.sigsift.Reason;
import io.sigsift.message.Sighting;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * Why a claim is refused.
 *
 * @param reason the rule that it fails
 * @param earlier the Interest that it repeats, if that is known
 * @param limit the limit that may have made this wrong
 */
public record Replay(Reason reason, @Nullable Sighting earlier, @Nullable String limit)
    implements Serializable {
  Replay under(@Nullable String reached) {
    return new Replay(reason, earlier, reached);
  }
}
