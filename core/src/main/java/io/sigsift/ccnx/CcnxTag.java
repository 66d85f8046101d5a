package io.sigsift.ccnx;

import io.sigsift.message.Tag;

/** What the reader finds of CCNx. */
enum CcnxTag implements Tag {
  MESSAGE
}
