package dev.hoist.service.messages;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.support.Examples;
import org.junit.jupiter.api.Test;

class ErrorJsonTest {
    private static String message(Refusal refusal) {
        return new String(ErrorJson.toMessage(refusal), UTF_8);
    }

    @Test
    void detailsFollowTheMessageAndThoseThatDoNotApplyAreLeftOut() {
        Refusal refusal = new Refusal(Code.WRONG_EPOCH, "no").withNextStep(4).withEpoch(2);
        assertThat(message(refusal))
                .isEqualTo(
                        Examples.json("{'type':'error','code':'wrong_epoch','message':'no','epoch':2,'next_step':4}"));
        assertThat(new String(ErrorJson.toProblem(new Refusal(Code.NOT_FOUND, "no"), "Not Found"), UTF_8))
                .isEqualTo(
                        Examples.json(
                                "{'type':'about:blank','title':'Not Found','status':404,'detail':'no','code':'not_found','message':'no'}"));
    }

    @Test
    void anErrorFromAnotherNodeIsPassedOnAsItCame() {
        String known =
                "{'type':'error','code':'bad_model','message':'m','diagnostics':[{'line':1,'column':2,'message':'d','excerpt':'e'}],'line':3,'epoch':4,'next_step':5";
        Refusal read = ErrorJson.fromMessage(
                422, Examples.json(known + ",'of_a_later_release':[1]}").getBytes(UTF_8));
        assertThat(message(read)).isEqualTo(Examples.json(known + "}"));
    }
}
