<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>com.example</groupId>
  <artifactId>shop</artifactId>
  <version>1.0</version>

  <properties>
    <maven.compiler.release>11</maven.compiler.release>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <stem>${project.build.directory}/${project.build.finalName}</stem>
  </properties>

  <repositories>
    <!-- Written by "jstrip annotations -o repo". -->
    <repository>
      <id>jstrip</id>
      <url>${project.baseUri}repo</url>
    </repository>
  </repositories>

  <dependencies>
    <dependency>
      <groupId>jstrip</groupId>
      <artifactId>jstrip-annotations</artifactId>
      <version>0.1.0</version>
      <scope>provided</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <version>3.10.1</version>
      </plugin>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>exec-maven-plugin</artifactId>
        <version>3.1.0</version>
        <executions>
          <execution>
            <id>core-edition</id>
            <phase>package</phase>
            <goals>
              <goal>exec</goal>
            </goals>
            <configuration>
              <executable>jstrip</executable>
              <classpathScope>compile</classpathScope>
              <arguments>
                <argument>--profile=core</argument>
                <argument>--classpath</argument>
                <classpath/>
                <argument>--output=${stem}-core.jar</argument>
                <argument>${stem}.jar</argument>
              </arguments>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <!-- Attached, the variant is installed and deployed beside the main JAR. -->
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>build-helper-maven-plugin</artifactId>
        <version>3.3.0</version>
        <executions>
          <execution>
            <id>attach-core-edition</id>
            <phase>package</phase>
            <goals>
              <goal>attach-artifact</goal>
            </goals>
            <configuration>
              <artifacts>
                <artifact>
                  <file>${stem}-core.jar</file>
                  <classifier>core</classifier>
                </artifact>
              </artifacts>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
