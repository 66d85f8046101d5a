/**
 * Who may sign what in NDN: the built-in policies, ndn-cxx's validator configuration, and LVS
 * schemas.
 */
@NullMarked
package io.sigsift.ndn.policy;

import org.jspecify.annotations.NullMarked;
