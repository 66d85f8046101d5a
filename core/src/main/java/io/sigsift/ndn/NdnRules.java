package io.sigsift.ndn;

import io.sigsift.ReplayField;
import java.util.List;
import java.util.Set;

/**
 * The options that bear on NDN packets.
 *
 * @param policy who may sign what
 * @param signedPrefixes the prefixes that take only Interests signed with a key
 * @param requiredFields what a signed Interest must carry
 */
public record NdnRules(Policy policy, List<Name> signedPrefixes, Set<ReplayField> requiredFields) {}
