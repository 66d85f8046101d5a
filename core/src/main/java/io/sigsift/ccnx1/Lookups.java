package io.sigsift.ccnx1;

import static java.util.Objects.requireNonNull;

import io.sigsift.Verdict;
import io.sigsift.bytes.Bytes;
import io.sigsift.cache.Checker;
import io.sigsift.ccnx1.packet.Ccnx1Packet;
import io.sigsift.ccnx1.packet.Ccnx1Types;
import io.sigsift.ccnx1.reach.Voucher;
import io.sigsift.crypto.check.Digests;
import io.sigsift.crypto.key.Hash;
import io.sigsift.message.Judgement;
import io.sigsift.message.Message;
import io.sigsift.message.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One worker's objects that have no signature of their own. It hashes a batch of them together, and
 * makes those valid that a trusted manifest reaches.
 */
final class Lookups {
  private static final String ALGORITHM = "manifest-sha256";
  private static final int HASH_BYTES = Ccnx1Types.SHA256_BYTES;

  /** The manifest that lists an object, and whether that made it valid. */
  record Listed(Voucher voucher, boolean counts) implements Step {}

  /** One object. Reused from batch to batch. */
  private final class Sought implements Predicate<Voucher> {
    private @Nullable Judgement judgement;
    private int bodyFrom;
    private int nameFrom;
    private int nameTo;

    @Override
    public boolean test(Voucher voucher) {
      Message message = requireNonNull(judgement).message();
      return voucher.since() <= message.keysKnown()
          && trust.trusts(voucher.root())
          && (nameFrom < 0
              || trust.maySign(voucher.root().key(), message.bytes(), nameFrom, nameTo));
    }
  }

  private final List<Sought> pool = new ArrayList<>();
  private final Ccnx1Keys session;
  private final TrustedKeys.View trust;
  private final Digests digests;
  private final Runnable lookUp = this::lookUp;
  private byte[] hashes = Bytes.EMPTY.array();
  private int added;
  private int count;
  private int missing;

  Lookups(Ccnx1Keys session, Checker checker) {
    this.session = session;
    this.trust = session.trusted.newView();
    this.digests = checker.digests();
  }

  /** The judgement has the verdict that the object keeps if nothing reaches it. */
  void add(Judgement judgement, Ccnx1Packet object) {
    if (session.trusted.isEmpty()) {
      return;
    }
    if (added == pool.size()) {
      pool.add(new Sought());
    }
    Sought sought = pool.get(added++);
    sought.judgement = judgement;
    sought.bodyFrom = object.bodyFrom;
    sought.nameFrom = object.name.from;
    sought.nameTo = object.name.to;
  }

  void finish() {
    count = added;
    added = 0;
    if (count == 0) {
      return;
    }
    hashAll();
    session.reach.read(hashes, count, lookUp);
    if (missing > 0) {
      // A manifest may lie anywhere in the input.
      session.discovery.advance(true);
      session.reach.read(hashes, count, lookUp);
    }
    for (int i = 0; i < count && missing > 0; i++) {
      Judgement judgement = requireNonNull(pool.get(i).judgement);
      if (judgement.verdict() != Verdict.VALID) {
        judgement.awaitsKey(true);
        judgement.limit(session.reach.limit());
      }
    }
  }

  private void hashAll() {
    hashes = hashes.length >= count * HASH_BYTES ? hashes : new byte[2 * count * HASH_BYTES];
    digests.discard();
    for (int i = 0; i < count; i++) {
      Sought sought = pool.get(i);
      Message message = requireNonNull(sought.judgement).message();
      digests.add(
          Hash.SHA256,
          hashes,
          0,
          message.bytes(),
          sought.bodyFrom,
          message.to() - sought.bodyFrom,
          hashes,
          i * HASH_BYTES);
    }
    digests.flush();
  }

  private void lookUp() {
    missing = 0;
    for (int i = 0; i < count; i++) {
      Judgement judgement = requireNonNull(pool.get(i).judgement);
      Voucher voucher = session.reach.find(hashes, i * HASH_BYTES, pool.get(i));
      if (voucher != null) {
        judgement.decide(Verdict.VALID, null);
        judgement.algorithm(ALGORITHM);
        judgement.key(voucher.root().label());
        judgement.signer(voucher.root().fingerprint());
      } else {
        missing++;
      }
      List<Step> steps = judgement.steps();
      if (steps != null) {
        long moment = judgement.message().keysKnown();
        Voucher nearest =
            voucher != null
                ? voucher
                : session.reach.find(hashes, i * HASH_BYTES, any -> any.since() <= moment);
        steps.clear();
        if (nearest != null) {
          steps.add(new Listed(nearest, voucher != null));
        }
      }
    }
  }
}
