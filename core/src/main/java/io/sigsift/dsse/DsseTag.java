package io.sigsift.dsse;

import io.sigsift.message.Tag;

/** What the reader finds of DSSE. */
enum DsseTag implements Tag {
  ENVELOPE
}
