package io.sigsift.dsse;

import io.sigsift.DsseVersion;
import java.util.List;
import java.util.Set;

/**
 * The options that bear on envelopes.
 *
 * @param payloadTypes the accepted types; empty for any
 * @param threshold the distinct trusted keys that must have signed
 * @param versions the encodings to try
 * @param checkPayload whether a payload of a JSON type must parse
 */
public record DsseRules(
    Set<String> payloadTypes, int threshold, List<DsseVersion> versions, boolean checkPayload) {}
