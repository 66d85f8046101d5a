<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.sigsift</groupId>
    <artifactId>sigsift-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>sigsift-native-bridge</artifactId>
  <description>Signature engines: is this signature right under this key?</description>

  <dependencies>
    <dependency>
      <groupId>org.conscrypt</groupId>
      <artifactId>conscrypt-openjdk-uber</artifactId>
      <version>2.9.0</version>
    </dependency>
  </dependencies>
</project>
