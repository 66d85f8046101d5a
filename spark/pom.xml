<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.sigsift</groupId>
    <artifactId>sigsift-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>sigsift-spark</artifactId>
  <description>A data source for Apache Spark, and a job that writes Parquet.</description>

  <properties>
    <spark.version>4.3.0</spark.version>
    <!-- The version that the cluster test submits the job's jar to. -->
    <spark.cluster>${spark.version}</spark.cluster>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.sigsift</groupId>
      <artifactId>sigsift-core</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.sigsift</groupId>
      <artifactId>sigsift-sigstore</artifactId>
      <version>${project.version}</version>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>org.apache.spark</groupId>
      <artifactId>spark-sql_2.13</artifactId>
      <version>${spark.version}</version>
      <scope>provided</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-shade-plugin</artifactId>
        <version>3.6.2</version>
        <executions>
          <execution>
            <goals>
              <goal>shade</goal>
            </goals>
            <configuration>
              <createDependencyReducedPom>false</createDependencyReducedPom>
              <shadedArtifactAttached>true</shadedArtifactAttached>
              <shadedClassifierName>job</shadedClassifierName>
              <!--
                Spark's own copies would come first, and other versions may read damaged input otherwise.
                Conscrypt and zstd-jni cannot move, since their native code names their classes.
              -->
              <relocations>
                <relocation>
                  <pattern>com.fasterxml.jackson</pattern>
                  <shadedPattern>io.sigsift.spark.shaded.jackson</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>com.google.re2j</pattern>
                  <shadedPattern>io.sigsift.spark.shaded.re2j</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>com.lmax.disruptor</pattern>
                  <shadedPattern>io.sigsift.spark.shaded.disruptor</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>org.apache.commons</pattern>
                  <shadedPattern>io.sigsift.spark.shaded.commons</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>org.tomlj</pattern>
                  <shadedPattern>io.sigsift.spark.shaded.tomlj</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>org.tukaani.xz</pattern>
                  <shadedPattern>io.sigsift.spark.shaded.xz</shadedPattern>
                </relocation>
              </relocations>
              <filters>
                <filter>
                  <artifact>*:*</artifact>
                  <excludes>
                    <exclude>**/module-info.class</exclude>
                    <!-- They would stay under their old names. -->
                    <exclude>META-INF/versions/*/com/fasterxml/**</exclude>
                    <exclude>META-INF/versions/*/org/tukaani/**</exclude>
                    <exclude>META-INF/MANIFEST.MF</exclude>
                    <exclude>META-INF/*.SF</exclude>
                    <exclude>META-INF/*.DSA</exclude>
                    <exclude>META-INF/*.RSA</exclude>
                  </excludes>
                </filter>
              </filters>
              <transformers>
                <transformer implementation="org.apache.maven.plugins.shade.resource.ServicesResourceTransformer"/>
                <!-- Or one library's terms would hide the others'. -->
                <transformer implementation="org.apache.maven.plugins.shade.resource.AppendingTransformer">
                  <resource>META-INF/LICENSE</resource>
                </transformer>
                <transformer implementation="org.apache.maven.plugins.shade.resource.AppendingTransformer">
                  <resource>META-INF/LICENSE.txt</resource>
                </transformer>
                <transformer implementation="org.apache.maven.plugins.shade.resource.AppendingTransformer">
                  <resource>META-INF/NOTICE</resource>
                </transformer>
                <transformer implementation="org.apache.maven.plugins.shade.resource.AppendingTransformer">
                  <resource>META-INF/NOTICE.txt</resource>
                </transformer>
                <transformer implementation="org.apache.maven.plugins.shade.resource.ManifestResourceTransformer">
                  <mainClass>io.sigsift.spark.ParquetJob</mainClass>
                </transformer>
              </transformers>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <!-- The cluster test needs the job's jar. -->
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <executions>
          <execution>
            <id>default-test</id>
            <phase>integration-test</phase>
            <configuration>
              <systemPropertyVariables>
                <maven.home>${maven.home}</maven.home>
                <maven.repo.local>${settings.localRepository}</maven.repo.local>
                <spark.cluster>${spark.cluster}</spark.cluster>
                <spark.job>${project.build.directory}/${project.build.finalName}-job.jar</spark.job>
              </systemPropertyVariables>
              <environmentVariables>
                <!-- For the JVMs of the cluster. -->
                <JAVA_TOOL_OPTIONS>-XX:+UseSerialGC ${test.compiler}</JAVA_TOOL_OPTIONS>
              </environmentVariables>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
