using Headwater.Forward;
using Headwater.Model;
using Headwater.Numerics;

namespace Headwater.Refinement;

/// <summary>The problem and its data on one of the grids that refinement solves on.</summary>
internal sealed class Level
{
    private readonly Interpolation sensors;
    private readonly Team team;

    public Level(Mesh mesh, StateRange range, IReadOnlyList<Series> data, NoiseEstimate noise, Team team)
    {
        (Mesh, this.team) = (mesh, team);
        Scheme = new Discretisation(mesh, range, SchemeSettings.Inversion with { Smallness = Knobs.Get("weno", 0) > 0 ? Knobs.Get("weno", 0) : null, Courant = Knobs.Get("cfl", 1.2) });
        sensors = new Interpolation(mesh, [.. data.Select(series => series.Position)]);
        var cellsPerTime = mesh.Inside.Select((node, i) =>
            Scheme.Flux.Steepest[i] * Scheme.Lattice.FlowAxes.Max(a => Math.Abs(mesh.Flow[node][a]) / mesh.Grid.Spacing(a))).Average();
        Bins = new Bins(data, noise, Scheme.Steps, Math.Min(Knobs.Get("grp", 1.5) / cellsPerTime, ReferenceProblem.EndTime / 16));
        Movable = Array.ConvertAll(mesh.Kinds, kind => kind == NodeKind.Outside ? 0.0 : 1);
    }

    public Mesh Mesh { get; }

    public Discretisation Scheme { get; }

    public Bins Bins { get; }

    /// <summary>1 at each node inside the domain, else 0.</summary>
    public double[] Movable { get; }

    public Misfit NewMisfit() => new(Scheme, sensors, Bins, team);

    /// <summary>What the sensors see of a state, at each step.</summary>
    public Traces Traces(double[] state)
    {
        using var solver = new Solver<float>(Scheme, sensors, team);
        var traces = new Traces(new double[solver.TraceLength], Scheme.Steps, Scheme.Horizon);
        solver.Forward(state, traces.Values);
        return traces;
    }

    /// <summary>The row sums of the misfit's Hessian at a flat state: how strongly the data hold each node.</summary>
    public double[] Sensitivity(Misfit misfit)
    {
        var (range, sensitivity) = (Scheme.Range, new double[Mesh.Grid.Count]);
        var nudge = 0.05 * (range.High - range.Anchor > range.Anchor - range.Low ? range.High - range.Anchor : range.Low - range.Anchor);
        misfit.Evaluate(Array.ConvertAll(Movable, inside => inside * range.Anchor), Bins.Values);
        misfit.Evaluate(Array.ConvertAll(Movable, inside => inside * (range.Anchor + nudge)), [.. misfit.Predicted]);
        misfit.Gradient(sensitivity);
        return Array.ConvertAll(sensitivity, value => Math.Abs(value / nudge));
    }
}
