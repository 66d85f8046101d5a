package io.sigsift.ccnx1;

import static java.util.Objects.requireNonNull;

import io.sigsift.Kind;
import io.sigsift.Reason;
import io.sigsift.Verdict;
import io.sigsift.bytes.Bytes;
import io.sigsift.bytes.Notation;
import io.sigsift.cache.Checker;
import io.sigsift.ccnx1.packet.Ccnx1Packet;
import io.sigsift.ccnx1.packet.Ccnx1Types;
import io.sigsift.ccnx1.packet.Ccnx1Uri;
import io.sigsift.ccnx1.packet.Element;
import io.sigsift.crypto.check.Outcome;
import io.sigsift.crypto.check.Scheme;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.format.Judge;
import io.sigsift.message.Judgement;
import io.sigsift.message.Message;
import io.sigsift.site.Area;
import io.sigsift.site.Scope;
import io.sigsift.trust.Candidates;
import io.sigsift.trust.Decision;
import io.sigsift.trust.Handles;
import io.sigsift.trust.KeyFinder;
import io.sigsift.trust.Reference;
import io.sigsift.trust.Role;
import io.sigsift.wire.Damage;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Gives CCNx 1.0 packets their verdicts. Objects without a signature go on to {@link Lookups}. */
public final class Ccnx1Judge implements Judge {
  private static final int REMEMBERED_FORMS = 1024;

  private final List<Waiting> pool = new ArrayList<>();
  private int waiting;

  /** By a hash of key and algorithm, the form that matched last. A signer keeps to one. */
  private final byte[] usualForms = new byte[REMEMBERED_FORMS];

  private final CarriedKey.Recent carried = new CarriedKey.Recent();
  private final Ccnx1Keys session;
  private final Area area;
  private final KeyFinder keys;
  private final Decision decision;
  private final Checker checker;
  private final Lookups lookups;

  Ccnx1Judge(Ccnx1Keys session, Checker checker) {
    this.session = session;
    this.area = session.site.newArea(Ccnx1Uri.NOTATION);
    this.keys = new KeyFinder(session.ring(), KeyFinder.DIGESTS);
    this.decision = new Decision(session.ring());
    this.checker = checker;
    this.lookups = new Lookups(session, checker);
  }

  @Override
  public void begin(Judgement judgement) {
    if (waiting == pool.size()) {
      pool.add(new Waiting());
    }
    Waiting next = pool.get(waiting);
    Ccnx1Packet packet = next.validation.packet;
    Message read = judgement.message();
    Damage damage = read.damage();
    Reason broken = packet.decode(read.bytes(), read.from(), read.to());
    judgement.kind(packet.kind);
    if (packet.name.isPresent()) {
      judgement.name(Ccnx1Uri.NOTATION, read.bytes(), packet.name.from, packet.name.to);
    }
    if (damage != null) {
      judgement.decide(damage.verdict(), damage.reason());
      return;
    }
    if (broken != null) {
      judgement.decide(Verdict.MALFORMED, broken);
      return;
    }
    boolean required = packet.kind == Kind.CCNX1_INTEREST && session.signedPrefixes.cover(packet);
    if (packet.kind == Kind.CCNX1_RETURN) {
      judgement.decide(Verdict.UNSIGNED, null);
    } else if (!packet.isSigned()) {
      judgeKeyless(judgement, packet, required);
    } else if (next.submit(judgement)) {
      waiting++;
    }
  }

  @Override
  public void finish() {
    int count = waiting;
    waiting = 0;
    for (int i = 0; i < count; i++) {
      pool.get(i).submitOtherForm();
    }
    checker.run();
    for (int i = 0; i < count; i++) {
      pool.get(i).decide();
    }
    lookups.finish();
  }

  private void judgeKeyless(Judgement judgement, Ccnx1Packet packet, boolean required) {
    boolean checksummed = packet.algorithm.isPresent();
    judgement.algorithm(checksummed ? "crc32c" : null);
    if (!packet.isIntact()) {
      judgement.decide(Verdict.INVALID, Reason.BAD_DIGEST);
    } else if (required) {
      judgement.decide(Verdict.INVALID, Reason.SIGNATURE_REQUIRED);
    } else {
      judgement.decide(checksummed ? Verdict.DIGEST : Verdict.UNSIGNED, null);
      if (packet.kind == Kind.CCNX1_CONTENT) {
        lookups.add(judgement, packet);
      }
    }
  }

  private static Verdict verdictFor(Reason unusable) {
    return switch (unusable) {
      case UNKNOWN_SIGNATURE_TYPE, UNKNOWN_DIGEST -> Verdict.UNSUPPORTED;
      case BAD_ENCODING -> Verdict.MALFORMED;
      default -> Verdict.INVALID;
    };
  }

  /** A signed packet on its way to a verdict. Reused from batch to batch. */
  private final class Waiting implements Decision.Evidence {
    private final Validation validation = new Validation();
    private @Nullable Judgement judgement;
    private @Nullable Candidates candidates;

    /** The key under which the batch's checks try it, and which of its forms was tried last. */
    private @Nullable VerificationKey checked;

    private List<Validation.Form> forms = List.of();
    private int form;
    private boolean suitsSomeKey;

    /** Says whether it has to wait. */
    boolean submit(Judgement begun) {
      Reason unusable = validation.readKey(carried, session.trusted);
      Element keyId = validation.packet.keyId;
      if (unusable != null) {
        if (keyId.isPresent()) {
          begun.key(notationOf(keyId), keyId.from, keyId.to);
        }
        begun.decide(verdictFor(unusable), unusable);
        return false;
      }
      judgement = begun;
      candidates = findKeys(begun, keyId);
      VerificationKey likeliest = candidates.likeliest();
      forms = likeliest == null ? List.of() : validation.formsUnder(likeliest);
      checked = forms.isEmpty() ? null : likeliest;
      if (checked != null) {
        form = usualForms[slotOf(checked)] % forms.size();
        checker.submit(validation.aim(checked, forms.get(form)));
      }
      return true;
    }

    void submitOtherForm() {
      if (checked != null && forms.size() > 1 && validation.check.outcome == Outcome.MISMATCH) {
        form = 1 - form;
        checker.submit(validation.aim(checked, forms.get(form)));
      }
    }

    void decide() {
      Judgement judged = requireNonNull(judgement);
      Ccnx1Packet packet = validation.packet;
      if (checked != null && validation.check.outcome == Outcome.MATCH) {
        usualForms[slotOf(checked)] = (byte) form;
      }
      area.enter(packet.bytes, packet.name.from, packet.name.to);
      suitsSomeKey = false;
      decision.decide(judged, requireNonNull(candidates), this);
      candidates = null;
      if (judged.verdict() == Verdict.INVALID && !suitsSomeKey) {
        judged.decide(Verdict.INVALID, Reason.KEY_TYPE_MISMATCH);
      }
      // Keys from the input are never trusted, so only one that is unknown is worth a wait.
      judged.awaitsKey(judged.verdict() == Verdict.NO_KEY);
    }

    @Override
    public Outcome verify(VerificationKey key) {
      Outcome outcome = validation.check.outcome;
      if (!key.equals(checked)) {
        checked = null;
        outcome = validation.verify(key, checker);
      }
      List<Validation.Form> suitable = validation.formsUnder(key);
      if (!suitable.isEmpty()) {
        suitsSomeKey = true;
        Scheme scheme =
            outcome == Outcome.MATCH ? validation.check.scheme : suitable.get(0).scheme();
        requireNonNull(judgement)
            .algorithm(
                scheme.label(outcome == Outcome.MATCH ? validation.check.hash : Hash.SHA256));
      }
      return outcome;
    }

    @Override
    public boolean allows(Role role) {
      return role.isAnchor();
    }

    @Override
    public Scope scope() {
      return area.scope();
    }

    private Candidates findKeys(Judgement begun, Element keyId) {
      byte[] fingerprint = validation.fingerprint();
      if (fingerprint != null) {
        begun.key(Handles.printDigest(fingerprint, 0, fingerprint.length));
        return session.ring().find(Reference.toKey(Handles.ofDigest(fingerprint)));
      }
      if (keyId.type != Ccnx1Types.SHA256) {
        begun.key(notationOf(keyId), keyId.from, keyId.to);
        // No key is filed under this, whereas half a SHA-512 could be taken for a SHA-256.
        return session.ring().find(Reference.toKey(Handles.ofDigest(Bytes.EMPTY.array())));
      }
      return keys.find(begun, keyId.from, keyId.to);
    }

    private int slotOf(VerificationKey key) {
      return (key.hashCode() + validation.packet.algorithm.type) & (REMEMBERED_FORMS - 1);
    }
  }

  private static Notation notationOf(Element keyId) {
    String hash =
        keyId.type == Ccnx1Types.SHA256
            ? "sha256:"
            : keyId.type == Ccnx1Types.SHA512 ? "sha512:" : "hash" + keyId.type + ":";
    return (bytes, from, to, out) -> out.append(hash).appendHex(bytes, from, to);
  }
}
