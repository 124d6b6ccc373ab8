package dev.hoist.service.cluster;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.session.Watchers;
import dev.hoist.service.store.StoredTick;
import io.vertx.core.buffer.Buffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** What this node has asked of one other, and waits for. Only the bus's thread may use it. */
final class PendingCalls {
    private final Link link;
    private final Map<Long, CompletableFuture<Packet>> answers = new HashMap<>();
    private final Map<Long, Follower> followers = new HashMap<>();

    /** A watcher of a session that is on the other node. */
    interface Follower extends Watchers.Watcher {
        /** No more will come, though the session may go on. */
        void interrupted();
    }

    PendingCalls(Link link) {
        this.link = link;
    }

    static Refusal lostTouch() {
        return new Refusal(
                Code.UNAVAILABLE, "another node did not answer, and may have done what was asked; try again");
    }

    void ask(long call, Buffer packet, CompletableFuture<Packet> answer) {
        answers.put(call, answer);
        link.send(packet, () -> {});
    }

    void follow(long call, Follower follower) {
        followers.put(call, follower);
    }

    void unfollow(long call) {
        if (followers.remove(call) != null) {
            link.send(new Packet.Writer(Packet.Kind.WITHDRAW, call).done(), () -> {});
        }
    }

    /** What comes for a call that was given up is dropped. */
    void receive(Packet packet) {
        if (packet.kind() == Packet.Kind.ANSWER || packet.kind() == Packet.Kind.REFUSAL) {
            CompletableFuture<Packet> answer = answers.remove(packet.call());
            if (answer != null && packet.kind() == Packet.Kind.ANSWER) {
                answer.complete(packet);
            } else if (answer != null) {
                answer.completeExceptionally(packet.refusal());
            }
            return;
        }
        Follower follower = followers.get(packet.call());
        if (follower != null) {
            switch (packet.kind()) {
                case POSTERIOR ->
                    follower.posterior(new StoredTick(packet.number(), new byte[0], packet.bytes(), packet.bytes()));
                case DELETED -> follower.sessionDeleted();
                default -> follower.interrupted();
            }
        }
    }

    void giveUp() {
        List<CompletableFuture<Packet>> unanswered = List.copyOf(answers.values());
        answers.clear();
        unanswered.forEach(answer -> answer.completeExceptionally(lostTouch()));
        List.copyOf(followers.values()).forEach(Follower::interrupted);
    }
}
