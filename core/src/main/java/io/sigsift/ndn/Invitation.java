package io.sigsift.ndn;

import io.sigsift.Kind;
import io.sigsift.ledger.Limits;
import io.sigsift.ndn.packet.Certificates;
import io.sigsift.ndn.packet.NdnPacket;
import io.sigsift.ndn.packet.Validity;
import io.sigsift.ndn.policy.Policy;
import io.sigsift.trust.Role;
import io.sigsift.wire.Name;
import io.sigsift.wire.NameUri;
import io.sigsift.wire.Tlv;
import io.sigsift.wire.Types;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * ndnd's CrossSchema: a Data after another's signature, whose rules let a key sign names that the
 * schema does not give it. The type numbers are ndnd's own.
 */
final class Invitation {
  private static final int CROSS_SCHEMA = 600;
  private static final int SIMPLE_RULE = 620;
  private static final int PREFIX_RULE = 622;
  private static final int COMPONENT_RULE = 624;
  private static final int NAME_INDEX = 625;
  private static final int KEY_INDEX = 626;
  private static final byte[] ANY = {'_'};

  /**
   * One rule.
   *
   * @param names what the packet's name starts with
   * @param keys what the certificate's starts with; null if its identity must follow the names
   * @param nameIndex a component of the packet's name, or -1
   * @param keyIndex the component of the certificate's that it must equal
   */
  private record Rule(Name names, @Nullable Name keys, int nameIndex, int keyIndex) {
    boolean fits(Name packet, Name certificate) {
      if (!startsLike(packet, names)) {
        return false;
      }
      if (keys == null) {
        return certificate.hasKeyMarker(4)
            && certificate.withoutLast(4).isPrefixOf(packet.slice(names.size(), packet.size()));
      }
      return startsLike(certificate, keys)
          && (nameIndex < 0
              || (nameIndex < packet.size()
                  && keyIndex < certificate.size()
                  && packet.has(nameIndex, certificate, keyIndex)));
    }
  }

  final NdnPacket data;
  final Validity validity;

  /** Whether it is all that follows the signature of the Data around it. */
  final boolean isAlone;

  private final List<Rule> rules;

  private Invitation(NdnPacket data, List<Rule> rules, boolean isAlone) {
    this.data = data;
    this.validity = Validity.of(data);
    this.rules = rules;
    this.isAlone = isAlone;
  }

  /**
   * The invitation that a packet carries, the one in that, and so on for as long as they are sound.
   * None under a policy that reads none.
   */
  static List<Invitation> inside(NdnPacket packet, Policy policy) {
    if (!policy.readsInvitations()) {
      return List.of();
    }
    List<Invitation> found = new ArrayList<>(1);
    for (Invitation next = carriedBy(packet);
        next != null && found.size() < Limits.INVITATIONS;
        next = carriedBy(next.data)) {
      found.add(next);
    }
    return found;
  }

  /** The invitation at a level, from 0; null past the last. */
  static @Nullable Invitation at(List<Invitation> nested, int level) {
    return level < nested.size() ? nested.get(level) : null;
  }

  boolean admits(Name packet, Role signer) {
    Name certificate = Certificates.nameOf(signer);
    return rules.stream().anyMatch(rule -> rule.fits(packet, certificate));
  }

  /** Whether a rule reads more of a certificate's name than this many components. */
  boolean looksPast(int components) {
    return rules.stream()
        .anyMatch(
            rule ->
                rule.keys() != null
                    && (rule.keys().size() > components || rule.keyIndex() >= components));
  }

  private static @Nullable Invitation carriedBy(NdnPacket outer) {
    if (outer.kind != Kind.NDN_DATA) {
      return null;
    }
    for (Tlv field = new Tlv().over(outer.bytes, outer.signatureValue.end, outer.end);
        field.next(); ) {
      if (field.type == CROSS_SCHEMA) {
        NdnPacket data = new NdnPacket();
        boolean sound =
            data.decode(outer.bytes, field.value, field.end) == null
                && data.kind == Kind.NDN_DATA
                && data.namesAKey();
        List<Rule> rules = sound ? readRules(data) : null;
        return rules == null
            ? null
            : new Invitation(
                data, rules, field.start == outer.signatureValue.end && !field.hasNext());
      }
    }
    return null;
  }

  /** Null if any of them is broken. */
  private static @Nullable List<Rule> readRules(NdnPacket data) {
    List<Rule> rules = new ArrayList<>(1);
    for (Tlv rule = new Tlv().over(data.bytes, data.payload.value, data.payload.end);
        rule.hasNext(); ) {
      if (!rule.next()) {
        return null;
      }
      boolean known =
          rule.type == SIMPLE_RULE || rule.type == PREFIX_RULE || rule.type == COMPONENT_RULE;
      if (known ? !readRule(data.bytes, rule, rules) : rule.isCritical()) {
        return null;
      }
    }
    return rules;
  }

  /** Says whether it is sound. One that lacks a name is, but fits nothing. */
  private static boolean readRule(byte[] bytes, Tlv rule, List<Rule> rules) {
    boolean hasKeys = rule.type != PREFIX_RULE;
    boolean hasIndexes = rule.type == COMPONENT_RULE;
    Name names = null;
    Name keys = null;
    int[] indexes = {-1, -1};
    for (Tlv field = new Tlv().inside(rule); field.hasNext(); ) {
      if (!field.next()) {
        return false;
      }
      Tlv locator = new Tlv().inside(field);
      if (field.type == Types.NAME && isName(field)) {
        names = Name.of(bytes, field.value, field.end);
      } else if (field.type == Types.KEY_LOCATOR && hasKeys) {
        boolean named =
            locator.next() && locator.type == Types.NAME && isName(locator) && !locator.hasNext();
        keys = named ? Name.of(bytes, locator.value, locator.end) : null;
      } else if ((field.type == NAME_INDEX || field.type == KEY_INDEX)
          && hasIndexes
          && field.isNumber()) {
        long index = field.number();
        indexes[(int) field.type - NAME_INDEX] =
            index < 0 ? Integer.MAX_VALUE : (int) Math.min(index, Integer.MAX_VALUE);
      } else if (field.isCritical()) {
        return false;
      }
    }
    if (names != null && (keys != null || !hasKeys)) {
      rules.add(new Rule(names, keys, indexes[0], indexes[1]));
    }
    return !hasIndexes || (indexes[0] >= 0 && indexes[1] >= 0);
  }

  private static boolean isName(Tlv element) {
    for (Tlv component = new Tlv().inside(element); component.hasNext(); ) {
      if (!component.next() || !NameUri.isComponent(component)) {
        return false;
      }
    }
    return true;
  }

  private static boolean startsLike(Name name, Name pattern) {
    return name.size() >= pattern.size()
        && IntStream.range(0, pattern.size())
            .allMatch(i -> name.has(i, pattern, i) || Arrays.equals(pattern.value(i), ANY));
  }
}
