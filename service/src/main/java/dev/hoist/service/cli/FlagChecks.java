package dev.hoist.service.cli;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.List;

/** Checks that several flags share. A failed one is a wrong call, and its message names the flag. */
final class FlagChecks {
    private FlagChecks() {}

    static List<InetAddress> addresses(String flag, String name) {
        require(!name.isBlank(), flag + " must be an address, but is empty");
        try {
            return List.of(InetAddress.getAllByName(name));
        } catch (UnknownHostException e) {
            throw new Refusal(Code.BAD_OPTION, flag + " " + Refusal.quote(name) + " is not a known address");
        }
    }

    static int checkPort(String what, int port, int least) {
        require(port >= least && port <= 65_535, what + " must be from " + least + " to 65535, but is " + port);
        return port;
    }

    static void require(boolean holds, String message) {
        if (!holds) {
            throw new Refusal(Code.BAD_OPTION, message);
        }
    }
}
