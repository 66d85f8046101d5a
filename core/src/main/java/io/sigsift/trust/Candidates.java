package io.sigsift.trust;

import io.sigsift.packet.Bytes;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The keys that a packet's key reference may mean, those with a chain first.
 *
 * @param keys the keys to try
 * @param truncated whether a limit left out others that might have matched
 * @param unsettled the reference's handles while the rest of the input may hold more keys, else
 *     null
 */
public record Candidates(List<KnownKey> keys, boolean truncated, @Nullable List<Bytes> unsettled) {}
