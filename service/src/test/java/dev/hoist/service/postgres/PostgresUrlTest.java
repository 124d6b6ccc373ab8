package dev.hoist.service.postgres;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hoist.service.errors.Refusal;
import io.vertx.pgclient.PgConnectOptions;
import io.vertx.pgclient.SslMode;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PostgresUrlTest {
    @Test
    void itsPartsAreDecodedAndItsPasswordIsNeverShown() {
        PostgresUrl url = PostgresUrl.parse("postgres://a%40b:s3+cret%2F@[::1]/my%20db?sslmode=require", "unused");
        PgConnectOptions options = url.options();
        assertThat(List.of(options.getUser(), options.getPassword(), options.getHost(), options.getDatabase()))
                .containsExactly("a@b", "s3+cret/", "::1", "my db");
        assertThat(options.getSslMode()).isEqualTo(SslMode.REQUIRE);
        assertThat(url).hasToString("postgresql://a@b@[::1]:5432/my db");
        assertThat(PostgresUrl.parse("postgresql://u@db_1:6432/d", "beside")
                        .options()
                        .getPassword())
                .isEqualTo("beside");
    }

    @ParameterizedTest
    @CsvSource({
        "jdbc:postgresql://u:s3cret@h/d, must look like",
        "postgresql://u:s3cret@h, must look like",
        "postgresql://u:s3cret@x@h/d, percent-encoded",
        "postgresql://u:s3cret%@h/d, %25",
        "postgresql://u:s3cret@h:70000/d, 65535",
        "postgresql://u@h/d?password=s3cret, but has 'password'",
        "postgresql://u:s3cret@h/d?sslmode=on, verify-full",
        "postgresql://u:s3cret@h/d?sslmode=verify-full, sslrootcert",
        "postgresql://u:s3cret@h/d?sslrootcert=absent.pem, PEM certificates",
        "postgresql://u:s3cret@h/d?sslrootcert=pom.xml, PEM certificates",
    })
    void aFaultIsNamedWithoutThePassword(String url, String hint) {
        assertThatThrownBy(() -> PostgresUrl.parse(url, null))
                .isInstanceOf(Refusal.class)
                .hasMessageContaining(hint)
                .hasMessageNotContaining("s3cret");
    }
}
