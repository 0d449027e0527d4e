import java.io.*;
import java.net.*;
import java.nio.charset.StandardCharsets;
import java.util.*;
import java.util.jar.*;
import java.util.zip.*;

/** Prints what the JVM's own readers find in a ZIP file. */
public class Judge {
    public static void main(String[] args) throws Exception {
        PrintStream out = new PrintStream(new BufferedOutputStream(System.out), false, "UTF-8");
        File file = new File(args[1]);
        if (args[0].equals("load")) {
            try (URLClassLoader loader = new URLClassLoader(new URL[] {file.toURI().toURL()}, null)) {
                out.println(new String(loader.getResourceAsStream(args[2]).readAllBytes(), StandardCharsets.UTF_8));
            }
        } else if (args[0].equals("manifest")) {
            try (JarInputStream in = new JarInputStream(new FileInputStream(file))) {
                out.println(in.getManifest().getMainAttributes().getValue(args[2]));
            }
        } else {
            List<String> found = byDirectory(file);
            if (args[0].equals("both") && !found.equals(byStream(file))) {
                throw new AssertionError("ZipFile and ZipInputStream disagree");
            }
            found.forEach(out::println);
        }
        out.flush();
    }

    static List<String> byDirectory(File file) throws IOException {
        List<String> found = new ArrayList<>();
        try (ZipFile zip = new ZipFile(file)) {
            for (ZipEntry entry : Collections.list(zip.entries())) {
                found.add(describe(entry, zip.getInputStream(entry)));
            }
        }
        return found;
    }

    static List<String> byStream(File file) throws IOException {
        List<String> found = new ArrayList<>();
        try (ZipInputStream in = new ZipInputStream(new BufferedInputStream(new FileInputStream(file)))) {
            for (ZipEntry entry; (entry = in.getNextEntry()) != null; ) {
                found.add(describe(entry, in));
            }
        }
        return found;
    }

    static String describe(ZipEntry entry, InputStream content) throws IOException {
        return entry.getName() + " " + content.transferTo(OutputStream.nullOutputStream());
    }
}
