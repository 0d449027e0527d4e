import java.io.File;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.Collections;
import java.util.TreeSet;
import java.util.zip.ZipFile;

/** For each class path, links every class of its first JAR without running any, and prints those that fail. */
public class LinkAll {
  public static void main(String[] classPaths) throws Exception {
    for (int i = 0; i < classPaths.length; i++) {
      String[] items = classPaths[i].split(File.pathSeparator);
      URL[] urls = new URL[items.length];
      for (int j = 0; j < items.length; j++) urls[j] = new File(items[j]).toURI().toURL();
      try (var loader = new URLClassLoader(urls, ClassLoader.getPlatformClassLoader()); var jar = new ZipFile(items[0])) {
        var names = new TreeSet<String>();
        for (var entry : Collections.list(jar.entries())) {
          String name = entry.getName();
          if (name.endsWith(".class") && !name.startsWith("META-INF/") && !name.equals("module-info.class"))
            names.add(name.substring(0, name.length() - 6).replace('/', '.'));
        }
        for (String name : names) {
          try {
            // HotSpot links, and so verifies, a class before it lists its methods.
            Class.forName(name, false, loader).getDeclaredMethods();
            System.out.println(i + "\t" + name + "\t");
          } catch (LinkageError error) {
            System.out.println(i + "\t" + name + "\t" + error.toString().lines().findFirst().get());
          }
        }
      }
    }
  }
}
