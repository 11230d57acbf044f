// Runs small processes in DataVec itself, and writes each with its input and output.

import static org.datavec.api.transform.condition.ConditionOp.*;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.*;
import java.util.concurrent.TimeUnit;
import org.datavec.api.transform.*;
import org.datavec.api.transform.condition.BooleanCondition;
import org.datavec.api.transform.condition.Condition;
import org.datavec.api.transform.condition.column.*;
import org.datavec.api.transform.condition.sequence.SequenceLengthCondition;
import org.datavec.api.transform.condition.string.StringRegexColumnCondition;
import org.datavec.api.transform.filter.*;
import org.datavec.api.transform.reduce.Reducer;
import org.datavec.api.transform.schema.Schema;
import org.datavec.api.transform.sequence.comparator.*;
import org.datavec.api.transform.sequence.split.SequenceSplitTimeSeparation;
import org.datavec.api.transform.sequence.window.*;
import org.datavec.api.transform.transform.categorical.FirstDigitTransform;
import org.datavec.api.transform.transform.doubletransform.*;
import org.datavec.api.transform.transform.integer.*;
import org.datavec.api.transform.transform.sequence.*;
import org.datavec.api.transform.transform.string.*;
import org.datavec.api.transform.transform.time.DeriveColumnsFromTimeTransform;
import org.datavec.api.writable.*;
import org.datavec.api.writable.comparator.DoubleWritableComparator;
import org.datavec.local.transforms.LocalTransformExecutor;
import org.joda.time.DateTimeFieldType;
import org.joda.time.DateTimeZone;
import org.nd4j.shade.jackson.annotation.JsonAutoDetect.Visibility;
import org.nd4j.shade.jackson.annotation.PropertyAccessor;
import org.nd4j.shade.jackson.databind.ObjectMapper;
import org.nd4j.shade.jackson.dataformat.yaml.YAMLFactory;
import org.nd4j.shade.jackson.datatype.joda.JodaModule;

public class DataVecCases {
  static final ObjectMapper JSON = new ObjectMapper();
  static final DateTimeZone OSLO = DateTimeZone.forID("Europe/Oslo");
  static final List<String> lines = new ArrayList<>();

  static final Schema SALES = new Schema.Builder()
      .addColumnCategorical("shop", "north", "south", "east")
      .addColumnInteger("count")
      .addColumnLong("serial")
      .addColumnDouble("unit price")
      .addColumnString("note")
      .addColumnTime("sold", OSLO)
      .build();

  static final String[] SALE_ROWS = {
    "south|7|5000000000|2.5|red box|1711841400000",
    "north|-3|12|0.25|Blue|1704063600123",
    "south|2|40|10.75||1729989000000",
    "east|11|7|4.0|a,b|1600000000000",
    "north|5|-9|7.5|b|1500000000000",
    "east|4|3|1.5|a|1650000000000",
    "south|1|8|3.0|red box|1700000000000",
  };

  static final Schema MESSY = new Schema.Builder()
      .addColumnInteger("age", 0, 120)
      .addColumnDouble("height", 0.5, 2.5)
      .addColumnCategorical("size", "S", "M")
      .addColumnString("code", "[a-z]+", 2, 3)
      .build();

  static final String[] MESSY_ROWS = {
    "30|1.8|S|ab", "x|1.7|M|abc", "|1.6|M|cd", "130|1.5|S|ef", "4.5|1.1|S|gh", "40|tall|M|ij",
    "41|3.0|S|kl", "42||S|mn", "43|1.9|XL|op", "44|1.9||qr", "45|1.4|M|s", "46|1.3|M|t9",
    "47|1.2|M|", "48|1.0|S|uvwx",
  };

  static final Schema VISITS = new Schema.Builder()
      .addColumnInteger("user")
      .addColumnTime("at", DateTimeZone.UTC)
      .addColumnDouble("spent")
      .build();

  static final String[] VISIT_ROWS = {
    "1|36060000|1.5", "2|40000000|8.25", "1|37860000|2.0", "1|39660001|4.5", "2|40700000|-2.5",
    "1|54100000|0.25", "1|54400000|7.0", "3|90100000|3.5",
  };

  public static void main(String[] arguments) throws Exception {
    columns();
    numbers();
    texts();
    times();
    conditions();
    invalidValues();
    acrossRows();
    alongSequences();
    Files.writeString(Path.of(arguments[0]), "[\n" + String.join(",\n", lines) + "\n]\n");
  }

  static TransformProcess.Builder sales() {
    return new TransformProcess.Builder(SALES);
  }

  static void columns() throws Exception {
    record("columns", SALE_ROWS, sales()
        .duplicateColumn("count", "copy")
        .renameColumn("note", "remark")
        .removeColumns("serial")
        .addConstantIntegerColumn("one", 1)
        .addConstantDoubleColumn("half", 0.5)
        .addConstantLongColumn("large", 6000000000L)
        .addConstantColumn("word", ColumnType.String, new Text("d\u00e9j\u00e0 \"vu\""))
        .reorderColumns("remark", "one")
        .removeAllColumnsExceptFor("word", "large", "half", "one", "copy", "remark", "count"));
    record("categories", SALE_ROWS, sales()
        .duplicateColumn("shop", "index")
        .categoricalToOneHot("shop")
        .categoricalToInteger("index")
        .duplicateColumn("index", "side")
        .integerToCategorical("side", List.of("up", "down", "right"))
        .categoricalToInteger("side")
        .integerToOneHot("index", 0, 3)
        .stringToCategorical("note", List.of("b", "a", "", "red box", "Blue", "a,b"))
        .categoricalToInteger("note")
        .firstDigitTransform("serial", "digit", FirstDigitTransform.Mode.INCLUDE_OTHER_CATEGORY)
        .categoricalToOneHot("digit"));
  }

  static void numbers() throws Exception {
    TransformProcess.Builder scalars = sales();
    for (MathOp op : MathOp.values()) {
      scalars.duplicateColumn("count", "int" + op).integerMathOp("int" + op, op, -4);
      scalars.duplicateColumn("serial", "long" + op).longMathOp("long" + op, op, 6);
      scalars.duplicateColumn("unit price", "real" + op).doubleMathOp("real" + op, op, 3.5);
    }
    record("scalar maths", SALE_ROWS, scalars);

    TransformProcess.Builder between = sales().addConstantIntegerColumn("two", 2);
    for (MathOp op : EnumSet.range(MathOp.Add, MathOp.Modulus)) {
      between.integerColumnsMathOp("int" + op, op, "count", "two");
      between.longColumnsMathOp("long" + op, op, "serial", "count");
      between.doubleColumnsMathOp("real" + op, op, "unit price", "count");
    }
    record("column maths", SALE_ROWS, between);

    TransformProcess.Builder functions = sales().doubleMathOp("unit price", MathOp.Divide, 11);
    for (MathFunction function : MathFunction.values()) {
      functions.duplicateColumn("unit price", function.name());
      functions.doubleMathFunction(function.name(), function);
    }
    record("functions", SALE_ROWS, functions);

    TransformProcess.Builder scaled = sales();
    for (String name : List.of("a", "b", "c", "d", "e")) {
      scaled.duplicateColumn("unit price", name);
    }
    record("normalizers and conversions", SALE_ROWS, scaled
        .transform(new MinMaxNormalizer("a", 0.25, 10.75, -1, 1))
        .transform(new StandardizeNormalizer("b", -4, 3))
        .transform(new SubtractMeanNormalizer("c", 4))
        .transform(new Log2Normalizer("d", 4, 0.25, 0.5))
        .doubleMathOp("e", MathOp.Subtract, 3)
        .convertToInteger("e")
        .convertToString("serial")
        .convertToDouble("serial")
        .convertToDouble("count"));
    record("a second column of one name", SALE_ROWS, sales()
        .longColumnsMathOp("serial", MathOp.Multiply, "serial", "count")
        .longMathOp("serial", MathOp.ScalarMax, 30));
  }

  static void texts() throws Exception {
    TransformProcess.Builder process = sales();
    for (String name : List.of("a", "b", "c", "d", "e", "f", "g", "h")) {
      process.duplicateColumn("note", name);
    }
    record("texts", SALE_ROWS, process
        .appendStringColumnTransform("a", "!")
        .transform(new ChangeCaseStringTransform("b", ChangeCaseStringTransform.CaseType.UPPER))
        .transform(new MapAllStringsExceptListTransform("c", "other", List.of("a", "b")))
        .stringRemoveWhitespaceTransform("d")
        .transform(new ReplaceEmptyStringTransform("e", "none"))
        .replaceStringTransform("f", Map.of("(\\w+) (\\w+)", "$2\\$$1-$0"))
        .stringMapTransform("g", new TreeMap<>(Map.of("a", "b", "b", "a", "", "empty")))
        .transform(new ConcatenateStringColumns("joined", "-", "shop", "note", "count"))
        .transform(new StringListToCategoricalSetTransform("h", List.of("hasA", "hasB", "x", "y"),
            List.of("a", "b", "red box", "Blue"), ",")));
  }

  static void times() throws Exception {
    var derived = new DeriveColumnsFromTimeTransform.Builder("sold").insertAfter("shop");
    for (DateTimeFieldType type : List.of(DateTimeFieldType.year(), DateTimeFieldType.monthOfYear(),
        DateTimeFieldType.dayOfMonth(), DateTimeFieldType.dayOfWeek(), DateTimeFieldType.dayOfYear(),
        DateTimeFieldType.weekOfWeekyear(), DateTimeFieldType.weekyear(),
        DateTimeFieldType.hourOfDay(), DateTimeFieldType.minuteOfHour(),
        DateTimeFieldType.minuteOfDay(), DateTimeFieldType.secondOfMinute(),
        DateTimeFieldType.secondOfDay(), DateTimeFieldType.millisOfSecond())) {
      derived.addIntegerDerivedColumn(type.getName(), type);
    }
    derived.addStringDerivedColumn("text", "dd MMM YYYY 'at' HH:mm:ss.SSS", OSLO);
    derived.addStringDerivedColumn("words", "EEEE hh a Z", DateTimeZone.forID("Asia/Kolkata"));
    record("times", SALE_ROWS, sales()
        .transform(derived.build())
        .stringToTimeTransform("text", "dd MMM YYYY 'at' HH:mm:ss.SSS", DateTimeZone.UTC)
        .timeMathOp("sold", MathOp.Add, 1, TimeUnit.DAYS)
        .timeMathOp("text", MathOp.Subtract, 90, TimeUnit.MINUTES)
        .timeMathOp("text", MathOp.ScalarMax, 1555200000000L, TimeUnit.MILLISECONDS));
  }

  // A condition remembers its column's position, so two steps cannot share one.
  static Condition cheap() {
    return new DoubleColumnCondition("unit price", LessOrEqual, 3.0);
  }

  static Condition south() {
    return new CategoricalColumnCondition("shop", Equal, "south");
  }

  static void conditions() throws Exception {
    List<Condition> conditions = List.of(cheap(), south(),
        new IntegerColumnCondition("count", InSet, new TreeSet<>(Set.of(-3, 7))),
        new LongColumnCondition("serial", GreaterThan, 10),
        new TimeColumnCondition("sold", LessThan, 1700000000000L),
        new StringColumnCondition("note", NotEqual, "b"),
        new StringColumnCondition("note", Equal, ""),
        new StringColumnCondition("note", NotInSet, new TreeSet<>(Set.of("a", "b"))),
        new StringColumnCondition("note", InSet, new TreeSet<>(Set.of("a", ""))),
        new StringRegexColumnCondition("note", "a|b?"),
        new NaNColumnCondition("unit price"),
        BooleanCondition.AND(cheap(), south()), BooleanCondition.OR(cheap(), south()),
        BooleanCondition.NOT(cheap()), BooleanCondition.XOR(cheap(), south()));
    TransformProcess.Builder process = sales();
    for (int index = 0; index < conditions.size(); index++) {
      process.duplicateColumn("count", "c" + index).conditionalReplaceValueTransformWithDefault(
          "c" + index, new IntWritable(1), new IntWritable(0), conditions.get(index));
    }
    record("conditions", SALE_ROWS, process
        .conditionalReplaceValueTransform("note", new Text("cheap"), cheap())
        .conditionalCopyValueTransform("serial", "count", south()));
    record("a filter sees earlier steps", SALE_ROWS, sales()
        .doubleMathOp("unit price", MathOp.Multiply, 2)
        .categoricalToOneHot("shop")
        .filter(cheap())
        .filter(new IntegerColumnCondition("shop[north]", Equal, 1))
        .integerMathOp("count", MathOp.Add, 1));
  }

  static void invalidValues() throws Exception {
    record("invalid rows", MESSY_ROWS, new TransformProcess.Builder(MESSY)
        .filter(new FilterInvalidValues()));
    record("invalid values", MESSY_ROWS, new TransformProcess.Builder(MESSY)
        .transform(new ReplaceEmptyIntegerWithValueTransform("age", 1))
        .transform(new ReplaceInvalidWithIntegerTransform("age", 2))
        .conditionalReplaceValueTransform("height", new DoubleWritable(1.75),
            new InvalidValueColumnCondition("height"))
        .filter(new FilterInvalidValues("size", "code"))
        .integerMathOp("age", MathOp.Add, 100));
  }

  static void acrossRows() throws Exception {
    record("reduce", SALE_ROWS, sales().reduce(new Reducer.Builder(ReduceOp.TakeFirst)
        .keyColumns("shop")
        .sumColumns("count").minColumns("count").maxColumn("count").rangeColumns("count")
        .meanColumns("unit price").stdevColumns("unit price").prodColumns("unit price")
        .countColumns("note").countUniqueColumns("note").takeLastColumns("sold")
        .appendColumns("note")
        .build()));
    record("to and from sequences", SALE_ROWS, sales()
        .convertToSequence("shop", new NumericalColumnComparator("sold", false))
        .integerMathOp("count", MathOp.Multiply, 2)
        .convertFromSequence());
    record("sequences in the order of text", SALE_ROWS, sales()
        .convertToSequence("shop", new StringComparator("count"))
        .convertFromSequence());
    record("rank", SALE_ROWS, sales()
        .calculateSortedRank("rank", "unit price", new DoubleWritableComparator(), false));
  }

  static TransformProcess.Builder visits() {
    return new TransformProcess.Builder(VISITS)
        .convertToSequence("user", new NumericalColumnComparator("at"));
  }

  static Reducer totals() {
    return new Reducer.Builder(ReduceOp.TakeFirst).sumColumns("spent").countColumns("spent").build();
  }

  static void alongSequences() throws Exception {
    record("split, and filter by length", VISIT_ROWS, visits()
        .splitSequence(new SequenceSplitTimeSeparation("at", 30, TimeUnit.MINUTES))
        .filter(new SequenceLengthCondition(LessThan, 2))
        .sequenceMovingWindowReduce("spent", 5, ReduceOp.Sum)
        .convertFromSequence());
    record("moving windows", VISIT_ROWS, visits()
        .filter(new SequenceLengthCondition(Equal, 2))
        .sequenceMovingWindowReduce("spent", 3, ReduceOp.Mean)
        .transform(new SequenceMovingWindowReduceTransform("spent", "most", 3, ReduceOp.Max,
            SequenceMovingWindowReduceTransform.EdgeCaseHandling.SpecifiedValue,
            new DoubleWritable(-1)))
        .convertFromSequence());
    record("offsets", VISIT_ROWS, visits()
        .transform(new SequenceOffsetTransform(List.of("spent"), -1,
            SequenceOffsetTransform.OperationType.NewColumn,
            SequenceOffsetTransform.EdgeHandling.SpecifiedValue, new DoubleWritable(9)))
        .offsetSequence(List.of("at"), 1, SequenceOffsetTransform.OperationType.NewColumn)
        .convertFromSequence());
    record("time windows", VISIT_ROWS, visits()
        .reduceSequenceByWindow(totals(), new TimeWindowFunction.Builder()
            .timeColumn("at").windowSize(1, TimeUnit.HOURS).offset(35, TimeUnit.MINUTES)
            .addWindowStartTimeColumn(true).excludeEmptyWindows(true).build())
        .convertFromSequence());
    record("overlapping windows", VISIT_ROWS, visits()
        .reduceSequenceByWindow(totals(), new OverlappingTimeWindowFunction.Builder()
            .timeColumn("at").windowSize(1, TimeUnit.HOURS).windowSeparation(15, TimeUnit.MINUTES)
            .offset(5, TimeUnit.MINUTES).addWindowStartTimeColumn(true)
            .addWindowEndTimeColumn(true).excludeEmptyWindows(true).build())
        .convertFromSequence());
  }

  static void record(String name, String[] rows, TransformProcess.Builder builder) throws Exception {
    TransformProcess process = builder.build();
    List<List<Writable>> input = new ArrayList<>();
    for (String row : rows) {
      input.add(Arrays.stream(row.split("\\|", -1)).map(cell -> (Writable) new Text(cell)).toList());
    }
    Map<String, Object> golden = new LinkedHashMap<>();
    golden.put("name", name);
    golden.put("process", JSON.readTree(process.toJson()));
    if (lines.isEmpty()) {
      // This release's toYaml() writes JSON. Jackson's YAML mapper writes classes as tags.
      golden.put("yaml", new ObjectMapper(new YAMLFactory())
          .registerModule(new JodaModule())
          .setVisibility(PropertyAccessor.ALL, Visibility.NONE)
          .setVisibility(PropertyAccessor.FIELD, Visibility.ANY)
          .writeValueAsString(process));
    }
    golden.put("input", cells(input));
    golden.put("names", process.getFinalSchema().getColumnNames());
    golden.put("types", process.getFinalSchema().getColumnTypes());
    golden.put("output", cells(LocalTransformExecutor.execute(input, process)));
    lines.add(JSON.writeValueAsString(golden));
  }

  static List<List<String>> cells(List<List<Writable>> rows) {
    return rows.stream().map(row -> row.stream().map(Writable::toString).toList()).toList();
  }
}
