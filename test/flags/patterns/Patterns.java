// Pattern switches need a newer JDK than the tests do, so the class files beside this are committed:
//   javac --release 21 -g -d . Patterns.java
public class Patterns {
  enum Mode { FAST, SAFE, OFF }
  sealed interface Shape {}
  record Dot() implements Shape {}
  record Paid(int size) implements Shape {}
  record Pair(Shape left, Shape right) implements Shape {}

  static final Mode MODE = Mode.valueOf("FAST");
  static final String EDITION = System.getProperty("edition", "pro");
  static final boolean PRO = Boolean.parseBoolean("true");

  static String byMode(int size) {
    return switch (MODE) {
      case FAST -> "SECRET" + new Paid(1);
      case Mode mode when size > 0 -> "large";
      case SAFE -> "safe";
      case OFF -> "SECRET";
    };
  }

  static String byEdition() {
    return switch (EDITION) {
      case null -> "SECRET";
      case "pro" -> "SECRET" + new Paid(2);
      case String other when other.isEmpty() -> "SECRET";
      case String other -> "other";
    };
  }

  static String byShape(Shape shape) {
    return switch (shape) {
      case Dot dot when PRO -> "SECRET";
      case Dot dot -> "dot";
      case Paid(int size) -> "SECRET" + size;
      case Pair(Paid paid, Shape right) -> "SECRET";
      case Pair(Shape left, Shape right) -> left instanceof Paid(int size) ? "SECRET" : "pair";
    };
  }

  public static void main(String[] args) {
    System.out.println(byMode(0) + byMode(1) + byEdition() + byShape(new Dot()) + byShape(new Pair(new Dot(), new Dot())));
  }
}
