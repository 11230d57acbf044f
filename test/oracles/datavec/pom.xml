<?xml version="1.0" encoding="UTF-8"?>
<!-- Only resolves the class path of DataVecCases.java, which Java runs from source. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>lathe</groupId>
  <artifactId>datavec-oracle</artifactId>
  <version>1</version>
  <packaging>pom</packaging>

  <dependencies>
    <dependency>
      <groupId>org.datavec</groupId>
      <artifactId>datavec-local</artifactId>
      <version>1.0.0-M2.1</version>
    </dependency>
    <dependency>
      <groupId>org.apache.arrow</groupId>
      <artifactId>arrow-memory-unsafe</artifactId>
      <version>6.0.1</version>
    </dependency>
  </dependencies>
</project>
