using Headwater.Forward;
using Headwater.Numerics;

namespace Headwater.Refinement;

/// <summary>Half the weighted square of the difference between a forward solve and binned data, with its gradient. Not thread-safe.</summary>
internal sealed class Misfit : IDisposable
{
    private const long TapeBytes = 48 << 20;
    private readonly Solver<float> solver;
    private readonly Bins bins;
    private readonly double[] traces;
    private readonly double[] weighted;

    public Misfit(Discretisation scheme, Interpolation sensors, Bins bins, Team team)
    {
        (solver, this.bins) = (new Solver<float>(scheme, sensors, team, TapeBytes), bins);
        (traces, weighted) = (new double[solver.TraceLength], new double[bins.Count]);
        (Predicted, Residual) = (new double[bins.Count], new double[bins.Count]);
    }

    /// <summary>Of the last state that was evaluated.</summary>
    public double[] Predicted { get; }

    /// <summary>Predicted less data.</summary>
    public double[] Residual { get; }

    public int Gradients { get; private set; }

    /// <summary>Not finite if the solve blew up.</summary>
    public double Evaluate(double[] state, double[] data)
    {
        solver.Forward(state, traces);
        bins.Gather(traces, Predicted);
        Vectors.Combine(Predicted, -1, data, Residual);
        Vectors.Multiply(Residual, bins.Weights, weighted);
        return Vectors.Dot(Residual, weighted) / 2;
    }

    /// <summary>The gradient at the last state that was evaluated.</summary>
    public void Gradient(double[] gradient)
    {
        // The adjoint runs in single precision, so its source is given size 1.
        var size = Math.Max(Vectors.LargestMagnitude(weighted), 1e-100);
        bins.Scatter(weighted, 1 / size, traces);
        solver.Adjoint(traces, gradient);
        Vectors.Scale(gradient, size);
        Gradients++;
    }

    public void Dispose() => solver.Dispose();
}
