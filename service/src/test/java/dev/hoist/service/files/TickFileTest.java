package dev.hoist.service.files;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hoist.Model;
import dev.hoist.ValueType;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.files.TickFile.Options;
import dev.hoist.service.json.Json;
import dev.hoist.service.support.Examples;
import dev.hoist.service.support.Mutations;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class TickFileTest {
    private static final Model.Input Y = new Model.Input("y", ValueType.Scalar.FLOAT, false);
    private static final Model.Input DT = new Model.Input("dt", ValueType.Scalar.FLOAT, false);
    private static final List<Model.Input> INPUTS = List.of(
            new Model.Input("left_rate", ValueType.Scalar.FLOAT, false),
            new Model.Input("on", ValueType.Scalar.BOOL, false));
    private static final String CLEAN = "note,left_rate,on\ncafé,1234.5,true\nb,,false\nc,-0.25,\n";

    private final List<String> notices = new ArrayList<>();

    private List<TickFile.Row> rows(byte[] bytes, List<Model.Input> inputs, Options options) {
        try {
            TickFile file = TickFile.open(new ByteArrayInputStream(bytes), inputs, options, notices::add);
            List<TickFile.Row> rows = new ArrayList<>();
            for (TickFile.Row row = file.next(); row != null; row = file.next()) {
                rows.add(row);
            }
            return rows;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** One input's values, as JSON. */
    private String column(String text, Model.Input input, Options options) {
        return Json.text(rows(text.getBytes(UTF_8), List.of(input), options).stream()
                .map(row -> row.inputs().get(input.name()))
                .toList());
    }

    static Stream<byte[]> savedForms() {
        Stream<byte[]> encodings = Stream.of(
                ("\uFEFF" + CLEAN).getBytes(UTF_8),
                ("\uFEFF" + CLEAN).getBytes(UTF_16LE),
                ("\uFEFF" + CLEAN).getBytes(UTF_16BE),
                CLEAN.getBytes(UTF_16LE),
                ("\uFEFF" + CLEAN).getBytes(Charset.forName("UTF-32LE")),
                CLEAN.getBytes(Charset.forName("windows-1252")));
        Stream<String> spellings = Stream.of(
                CLEAN,
                CLEAN.strip(),
                CLEAN.replace("\n", "\r\n"),
                CLEAN.replace("\n", "\r"),
                CLEAN.replace("\n", "\r\r\n"),
                CLEAN.replace(',', ';'),
                CLEAN.replace(',', '\t'),
                CLEAN.replace(',', ';').replace('.', ','),
                CLEAN.replace(',', ';').replace("1234.5", "1.234,5").replace("-0.25", "\u22120,25"),
                CLEAN.replace("1234.5", "\"1,234.5\""),
                CLEAN.replace("1234.5", "1.2345E+03"),
                CLEAN.replace(",", " , "),
                CLEAN.replace("\n", ",\n"),
                CLEAN.replace("left_rate,on", "Left Rate, ON"),
                CLEAN.replace("b,,", "\"b,\n\"\"b\"\"\",NA,"),
                CLEAN.replace("b,,", "b,NaN,").replace("true", "TRUE").replace("false", "no"),
                CLEAN.replace("true", "1").replace("false", "0").replace("\nb", "\n\n,,\nb") + "\n\n",
                "Wheel log; March, 2026\n\n" + CLEAN,
                "sep=;\n" + CLEAN.replace(',', ';'),
                Examples.json(
                        "{'note':'café','left_rate':1234.5,'on':true}\r\n\n{'note':'b','left_rate':NaN,'on':'no'}\n{'note':'c','Left Rate':'-0.25'}"));
        return Stream.concat(encodings, spellings.map(text -> text.getBytes(UTF_8)));
    }

    @ParameterizedTest
    @MethodSource("savedForms")
    void everyWayOfSavingGivesTheCleanFilesTicks(byte[] file) {
        List<TickFile.Row> rows = rows(file, INPUTS, new Options(Map.of(), "note", null, null, false));
        assertThat(rows).map(row -> row.inputs().get("left_rate")).containsExactly(1234.5, null, -0.25);
        assertThat(rows).map(row -> row.inputs().get("on")).containsExactly(true, false, null);
        assertThat(rows.get(0).tag()).isEqualTo("café");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            y/1//3//                  | [1,null,3]
            y//1/""                   | [1,null]
            t,y/1,1//2,3              | [1,3]
            y/1.234/2                 | [1.234,2]
            y/1,5/1.234               | [1.5,1234]
            t;y/1;1.234/2;5/3;0.5     | [1.234,5,0.5]
            t;y/1;1.234/2;5/3;0,5     | [1234,5,0.5]
            t,y/1,"1,234"/2,2.5       | [1234,2.5]
            t,y/1/2,3                 | [null,3]
            Y,y/1,2                   | [2]
            """)
    void gapsAndMarksAreReadFromTheFile(String lines, String expected) {
        assertThat(column(lines.replace('/', '\n'), Y, Options.PLAIN)).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            y/1,234                   | line 2, column 'y': the mark in '1,234' could be
            t;y/1;1.234               | line 2, column 'y': the mark in '1.234' could be
            t;y/1;2.5/2;3,5           | line 3, column 'y': '3,5' does not fit the decimal point
            t,y/1,2,5                 | line 2 has 3 cells, but the header has 2
            y/12 kg                   | line 2, column 'y': '12 kg' is not a number
            y/1e999                   | too large
            y/0x10                    | not a number
            t,y/1,"2/3,4              | line 2: a quote is not closed
            y,y/1,2                   | columns 1 and 2 could both be 'y'
            t,why/1,2                 | no header was found with the columns 'y'
            t,y/1,2/Total,2           | line 3 starts with 'Total'
            t,y/1,2/Exported today    | line 3 has only 'Exported today'
            {"why":1}                 | no line has 'y'
            {"y":1}/{"y":1,}          | line 2: the JSON is malformed
            {"inputs":{"y":1}}        | flat object
            [{"y":1}]                 | JSON array
            /                         | empty
            """)
    void whatIsUnclearIsRefusedWithItsPlace(String lines, String message) {
        assertThatThrownBy(() -> column(lines.replace('/', '\n'), Y, Options.PLAIN))
                .isInstanceOf(Refusal.class)
                .hasMessageContaining(message);
    }

    @Test
    void optionsSettleWhatTheFileDoesNot() {
        assertThat(column("y\n1,234", Y, new Options(Map.of(), null, null, TickFile.Decimal.COMMA, false)))
                .isEqualTo("[1.234]");
        assertThat(column("y,Flow (m3)\n1,2", Y, new Options(Map.of("y", "Flow (m3)"), null, null, null, false)))
                .isEqualTo("[2]");
        byte[] oneSensor = "left_rate\n1".getBytes(UTF_8);
        assertThatThrownBy(() -> rows(oneSensor, INPUTS, Options.PLAIN))
                .hasMessageContaining("there is no column 'on'");
        assertThat(rows(oneSensor, INPUTS, new Options(Map.of("on", ""), null, null, null, false)))
                .hasSize(1);
    }

    @Test
    void eachKindOfNoticeIsGivenOnce() {
        column("y\n1\n\n2\n\n3", Y, Options.PLAIN);
        column("a,b,y\n1,2,3\n4,5,6", Y, Options.PLAIN);
        assertThat(notices)
                .containsExactly(
                        "line 3: an empty row between readings counts as a gap",
                        "columns that are not inputs are ignored: 'a', 'b'");
    }

    @Test
    void aVectorIsOneCellOfJsonOrAColumnForEachComponent() {
        Model.Input vector = new Model.Input("v", new ValueType.ArrayOf(ValueType.Scalar.FLOAT, 2), false);
        assertThat(column("v\n\"[1,NaN]\"", vector, Options.PLAIN)).isEqualTo("[[1,null]]");
        assertThat(column("v_1,v[0]\n2,1\n,3\nNA,NA", vector, Options.PLAIN)).isEqualTo("[[1,2],[3,null],null]");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            1772359200.1/1772359200.3/1772359210                              | [0.0,0.2,9.7]
            2026-02-28/2026-03-01/2026-03-01 0:00:01.5                        | [0.0,86400.0,1.5]
            2026-03-29T01:59:00+01:00/2026-03-29T03:00:00+02:00               | [0.0,60.0]
            9:59:30/10:00                                                     | [0.0,30.0]
            """)
    void timesBecomeSteps(String times, String expected) {
        assertThat(column("time\n" + times.replace('/', '\n'), DT, new Options(Map.of(), null, "time", null, false)))
                .isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            2 1                      | earlier than the row before
            01/02/2024               | one way only
            2026-02-30               | exists
            2026-03-01 10:00         | the row before has a date
            """)
    void unclearTimesAreRefused(String times, String message) {
        assertThatThrownBy(() -> column(
                        "time\n" + times.replace(' ', '\n'), DT, new Options(Map.of(), null, "time", null, false)))
                .hasMessageContaining(message);
    }

    @ParameterizedTest
    @ValueSource(strings = {"y\n1.234\n", "y\r\n1.234\r\n", "y\r1.234\r", "{\"y\":1.234}\n"})
    void aRowFromAPipeIsGivenBeforeTheNextArrives(String arrived) throws IOException {
        InputStream pipe = new ByteArrayInputStream(arrived.getBytes(UTF_8)) {
            @Override
            public synchronized int read(byte[] into, int from, int most) {
                assertThat(available()).as("this read would wait").isPositive();
                return super.read(into, from, most);
            }
        };
        assertThat(TickFile.open(pipe, List.of(Y), Options.PLAIN, notices::add)
                        .next()
                        .inputs())
                .containsEntry("y", 1.234);
    }

    @Test
    @Timeout(120)
    void damagedFilesGiveRowsOrARefusal() {
        Random random = new Random(7);
        List<byte[]> valid = new ArrayList<>(savedForms().toList());
        List<Model.Input> inputs = List.of(INPUTS.get(0), INPUTS.get(1), DT);
        valid.add(
                "note;left_rate;on\n2026-03-01T10:00:00.5+01:00;1.234;y\n2026-03-01T11:00Z;1,5e3;n\n".getBytes(UTF_8));
        valid.add("note,left_rate,on\n1.5e2,1,1\n300,2,0\n".getBytes(UTF_8));
        int read = 0;
        int refused = 0;
        for (int i = 0; i < 6000; i++) {
            int form = i % 2 == 0 ? random.nextInt(valid.size()) : valid.size() - 1 - random.nextInt(2);
            Options options = i % 2 == 0
                    ? new Options(Map.of("dt", ""), "note", null, null, false)
                    : new Options(Map.of(), null, "note", null, false);
            try {
                read += rows(Mutations.of(valid.get(form), random), inputs, options)
                        .size();
            } catch (Refusal clear) {
                refused++;
            }
        }
        assertThat(read).isGreaterThan(1000);
        assertThat(refused).isGreaterThan(1000);
    }
}
