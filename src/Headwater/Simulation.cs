using System.Collections.Immutable;

namespace Headwater;

/// <summary>Solves the transport equation forward from a known initial state.</summary>
public static class Simulation
{
    /// <summary>Computes what sensors would record.</summary>
    /// <param name="problem">The equation and its domain.</param>
    /// <param name="initial">The state at time 0.</param>
    /// <param name="sensors">
    /// Where to record: each at its own times up to the end, or at evenly spaced times if it has none.
    /// Null or empty puts a sensor on every outflow node.
    /// </param>
    /// <param name="options">The scheme and the noise.</param>
    /// <param name="cancellation">Stops the run.</param>
    /// <exception cref="InvalidInputException">The problem or a sensor is wrong.</exception>
    /// <exception cref="NoResultException">The solution grew without bound.</exception>
    public static SimulationResult Run(
        TransportProblem problem,
        Func<Point, double> initial,
        IReadOnlyList<Sensor>? sensors = null,
        SimulationOptions? options = null,
        CancellationToken cancellation = default) => throw new NotImplementedException();

    /// <summary>Computes the state at later times. Times past the end of the record give a forecast.</summary>
    /// <param name="problem">The equation and its domain.</param>
    /// <param name="initial">The state at time 0, such as <see cref="Field.At"/> of a reconstruction.</param>
    /// <param name="times">The times wanted, none negative.</param>
    /// <param name="options">Only <see cref="SimulationOptions.Threads"/> applies.</param>
    /// <param name="cancellation">Stops the run.</param>
    /// <returns>A state for each time, on the problem's grid.</returns>
    /// <exception cref="InvalidInputException">The problem or a time is wrong.</exception>
    /// <exception cref="NoResultException">The solution grew without bound.</exception>
    public static ImmutableArray<Field> States(
        TransportProblem problem,
        Func<Point, double> initial,
        IReadOnlyList<double> times,
        SimulationOptions? options = null,
        CancellationToken cancellation = default) => throw new NotImplementedException();
}
