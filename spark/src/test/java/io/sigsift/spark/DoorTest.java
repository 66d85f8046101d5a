package io.sigsift.spark;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.Test;

class DoorTest {
  @Test
  void theDataSourceUsesTheApiAlone() {
    noClasses()
        .should()
        .dependOnClassesThat(
            resideInAnyPackage("io.sigsift..")
                .and(not(resideInAnyPackage("io.sigsift", "io.sigsift.spark"))))
        .check(
            new ClassFileImporter()
                .withImportOption(new ImportOption.DoNotIncludeTests())
                .importPackages("io.sigsift.spark"));
  }
}
