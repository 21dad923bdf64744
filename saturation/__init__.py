"""What follows from an equation of state. Internal: the public interface is `binodal`."""
