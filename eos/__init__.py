"""What a fluid is, and p(T, v). Internal: the public interface is `binodal`."""
