import java.io.*;
import java.util.*;
import java.util.zip.*;
import org.objectweb.asm.*;
import org.objectweb.asm.commons.*;
import org.objectweb.asm.tree.*;

/** The plain tool that a team would write. Usage: strip ANNOTATION IN OUT, or relocate FROM=TO IN OUT. */
public final class AsmTool {
  public static void main(String[] args) throws IOException {
    boolean strip = args[0].equals("strip");
    String[] rule = args[1].replace('.', '/').split("=");
    Remapper remapper = new Remapper() {
      @Override public String map(String name) {
        return !strip && name.startsWith(rule[0] + "/") ? rule[1] + name.substring(rule[0].length()) : name;
      }
    };
    try (ZipFile in = new ZipFile(args[2]); ZipOutputStream out = new ZipOutputStream(new BufferedOutputStream(new FileOutputStream(args[3])))) {
      for (ZipEntry entry : Collections.list(in.entries())) {
        byte[] bytes = in.getInputStream(entry).readAllBytes();
        if (entry.getName().endsWith(".class")) bytes = strip ? strip(bytes, "L" + rule[0] + ";") : relocate(bytes, remapper);
        if (bytes == null) continue;
        out.putNextEntry(new ZipEntry(remapper.map(entry.getName())));
        out.write(bytes);
      }
    }
  }

  private static byte[] strip(byte[] bytes, String annotation) {
    ClassNode node = new ClassNode();
    new ClassReader(bytes).accept(node, 0);
    if (has(node.visibleAnnotations, annotation) || has(node.invisibleAnnotations, annotation)) return null;
    node.fields.removeIf(field -> has(field.visibleAnnotations, annotation) || has(field.invisibleAnnotations, annotation));
    node.methods.removeIf(method -> has(method.visibleAnnotations, annotation) || has(method.invisibleAnnotations, annotation));
    ClassWriter writer = new ClassWriter(0);
    node.accept(writer);
    return writer.toByteArray();
  }

  private static boolean has(List<AnnotationNode> annotations, String type) {
    if (annotations != null) for (AnnotationNode annotation : annotations) if (annotation.desc.equals(type)) return true;
    return false;
  }

  private static byte[] relocate(byte[] bytes, Remapper remapper) {
    ClassWriter writer = new ClassWriter(0);
    new ClassReader(bytes).accept(new ClassRemapper(writer, remapper), 0);
    return writer.toByteArray();
  }
}
