package io.sigsift;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.sigsift.knowledge.Formats;
import io.sigsift.knowledge.Judges;
import io.sigsift.message.Judgement;
import io.sigsift.message.Message;
import io.sigsift.trust.Decision;
import io.sigsift.trust.KeyFinder;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("io.sigsift");
  private static final String[] API = {"io.sigsift", "io.sigsift.sign"};
  private static final String[] FORMATS = {
    "io.sigsift.ndn..", "io.sigsift.ccnx..", "io.sigsift.ccnx1..", "io.sigsift.dsse.."
  };

  @Test
  void packagesHaveNoCycles() {
    slices().matching("io.sigsift.(**)").should().beFreeOfCycles().check(CLASSES);
  }

  @Test
  void theInsideUsesNothingOfTheApiButItsEnums() {
    noClasses()
        .that()
        .resideOutsideOfPackages(API)
        .should()
        .dependOnClassesThat(resideInAnyPackage(API).and(not(JavaClass.Predicates.ENUMS)))
        .check(CLASSES);
  }

  @Test
  void noInternalTypeAppearsInTheApi() {
    List<JavaClass> api =
        CLASSES.stream()
            .filter(
                type ->
                    resideInAnyPackage(API).test(type)
                        && type.getModifiers().contains(JavaModifier.PUBLIC))
            .toList();

    Stream<JavaClass> shown =
        api.stream()
            .flatMap(
                type ->
                    Stream.concat(
                        type.getAllRawInterfaces().stream(),
                        type.getMembers().stream()
                            .filter(member -> member.getModifiers().contains(JavaModifier.PUBLIC))
                            .map(JavaMember::getAllInvolvedRawTypes)
                            .flatMap(Set::stream)));

    assertThat(shown.filter(type -> type.getPackageName().startsWith("io.sigsift")))
        .contains(CLASSES.get(Result.class))
        .isSubsetOf(api);
  }

  /**
   * The API has typed methods for some of a format's options, and key files hold its certificates.
   */
  @Test
  void onlyTheListTheApiAndKeyFilesKnowAFormat() {
    for (String format : FORMATS) {
      noClasses()
          .that()
          .resideOutsideOfPackages(format, "io.sigsift.sign", "io.sigsift.keyfile")
          .and()
          .doNotBelongToAnyOf(Formats.class, Verifier.Builder.class, Result.class)
          .should()
          .dependOnClassesThat()
          .resideInAPackage(format)
          .check(CLASSES);
    }
  }

  @Test
  void aMessageAndItsJudgementHaveOneWriterEach() {
    fields()
        .that()
        .areDeclaredIn(Message.class)
        .or()
        .areDeclaredIn(Judgement.class)
        .should()
        .bePrivate()
        .check(CLASSES);

    assertThat(writersOf(Message.class).map(JavaClass::getSimpleName))
        .containsOnly("Intake", "Batch");
    assertThat(writersOf(Judgement.class))
        .isNotEmpty()
        .allMatch(
            resideInAnyPackage(FORMATS)
                .or(
                    JavaClass.Predicates.belongToAnyOf(
                        Judges.class, Decision.class, KeyFinder.class)));
  }

  @Test
  void readingKnowsNoCryptography() {
    noClasses()
        .that()
        .resideInAnyPackage(
            "..capture..", "..link..", "..transport..", "..wire..", "..ledger..", "..message..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "io.sigsift.crypto..", "java.security..", "..trust..", "io.sigsift.cache..")
        .check(CLASSES);
  }

  @Test
  void judgingKnowsNothingOfHowPacketsMove() {
    noClasses()
        .that()
        .resideOutsideOfPackages("io.sigsift", "io.sigsift.pipeline")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("io.sigsift.pipeline", "com.lmax..")
        .check(CLASSES);
  }

  /** Every method of the two classes that returns nothing is one that writes. */
  private static Stream<JavaClass> writersOf(Class<?> written) {
    return CLASSES.get(written).getMethodCallsToSelf().stream()
        .filter(call -> call.getTarget().getRawReturnType().isEquivalentTo(void.class))
        .map(call -> call.getOriginOwner())
        .filter(caller -> !caller.isEquivalentTo(written));
  }
}
