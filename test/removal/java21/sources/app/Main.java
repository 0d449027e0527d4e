package app;

import jstrip.When;

/** Bytecode that only javac 21 or later emits. Compiled with: javac --release 21 -g -cp jstrip-annotations.jar */
public class Main {
  sealed interface Shape permits Dot, SECRET_Spline, Box, Corner {}
  record Dot(int size) implements Shape {}
  @When("pro") record SECRET_Spline(int order) implements Shape {}
  record Box(Object content) implements Shape {}
  enum Corner implements Shape { @When("pro") SECRET_ROUND, LEFT, RIGHT }

  static String byType(Shape shape) {
    return switch (shape) {
      case SECRET_Spline(int order) when order > 1 -> "SECRET guarded";
      case Dot dot when dot.size() > 1 -> "big dot";
      case SECRET_Spline spline -> "SECRET " + spline;
      case Corner.SECRET_ROUND -> "SECRET round";
      case Box(SECRET_Spline inner) -> "SECRET nested";
      case Box(String text) when text.isEmpty() -> "empty box";
      case Box box -> "box";
      case Dot dot -> "dot";
      case Corner.LEFT -> "left";
      case Corner.RIGHT -> "right";
    };
  }

  static String byName(Corner corner) {
    return switch (corner) {
      case SECRET_ROUND -> "SECRET name";
      case Corner any when any.name().startsWith("L") -> "L";
      case RIGHT -> "R";
      case Corner any -> "other";
    };
  }

  static String byOrdinal(Corner corner) {
    return switch (corner) {
      case SECRET_ROUND -> "SECRET ordinal";
      case LEFT -> "<";
      case RIGHT -> ">";
    };
  }

  public static void main(String[] args) {
    for (Shape shape : new Shape[] {new Dot(2), new Dot(1), new Box(""), new Box(1), Corner.LEFT, Corner.RIGHT}) System.out.println(byType(shape));
    for (Corner corner : Corner.values()) System.out.println(byName(corner) + byOrdinal(corner));
  }
}
