import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import kotlinx.metadata.InconsistentKotlinMetadataException;
import kotlinx.metadata.jvm.KotlinClassHeader;
import kotlinx.metadata.jvm.KotlinClassMetadata;

/**
 * Has JetBrains' own library read and write each line's metadata, so that equal meaning gives equal output. A line is
 * the kind, d1 and d2, and each string is Base64 of UTF-16 followed by a comma.
 */
public class Canonical {
  public static void main(String[] args) throws Exception {
    StringBuilder out = new StringBuilder();
    for (String line : Files.readAllLines(Path.of(args[0]))) {
      out.append(Base64.getEncoder().encodeToString(canonical(line.split(" ", -1)).getBytes(StandardCharsets.UTF_8)));
      out.append('\n');
    }
    System.out.print(out);
  }

  static String canonical(String[] parts) {
    try {
      KotlinClassHeader header = rewrite(KotlinClassMetadata.read(new KotlinClassHeader(
          Integer.valueOf(parts[0]), new int[] {1, 1, 15}, null, decode(parts[1]), decode(parts[2]), "facade", null, null)));
      return Arrays.toString(header.getData1()) + Arrays.toString(header.getData2());
    } catch (InconsistentKotlinMetadataException e) {
      // kotlinc 1.3 writes no table for a lambda's version requirements.
      if (parts[0].equals("3") && e.getMessage().startsWith("No VersionRequirement")) return e.getMessage();
      throw e;
    }
  }

  static String[] decode(String list) {
    String[] items = list.split(",", -1);
    return Arrays.stream(items, 0, items.length - 1)
        .map(item -> new String(Base64.getDecoder().decode(item), StandardCharsets.UTF_16LE))
        .toArray(String[]::new);
  }

  static KotlinClassHeader rewrite(KotlinClassMetadata metadata) {
    if (metadata instanceof KotlinClassMetadata.Class cls) {
      var writer = new KotlinClassMetadata.Class.Writer();
      cls.accept(writer);
      return writer.write().getHeader();
    }
    if (metadata instanceof KotlinClassMetadata.SyntheticClass lambda) {
      var writer = new KotlinClassMetadata.SyntheticClass.Writer();
      lambda.accept(writer);
      return writer.write().getHeader();
    }
    var writer = new KotlinClassMetadata.FileFacade.Writer();
    if (metadata instanceof KotlinClassMetadata.FileFacade file) file.accept(writer);
    else ((KotlinClassMetadata.MultiFileClassPart) metadata).accept(writer);
    return writer.write().getHeader();
  }
}
