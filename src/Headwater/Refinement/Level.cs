using Headwater.Forward;
using Headwater.Model;
using Headwater.Numerics;

namespace Headwater.Refinement;

/// <summary>The problem and its data on one of the grids that refinement solves on.</summary>
internal sealed class Level
{
    /// <summary>The grid that this one is compared with has this share of its cells along each axis.</summary>
    private const double Coarsening = 0.7;

    private readonly Interpolation sensors;
    private readonly Discretisation coarser;
    private readonly Interpolation coarserSensors;
    private readonly Team team;

    public Level(Mesh mesh, StateRange range, Survey survey, NoiseEstimate noise, Team team)
    {
        (Mesh, Background, this.team, var data) = (mesh, survey.Background, team, survey.Data);
        Point[] positions = [.. data.Select(series => series.Position)];
        var schemes = new Discretisation[2];
        team.For(2, k => schemes[k] = new Discretisation(k == 0 ? mesh : Neighbour(mesh), range, SchemeSettings.Inversion));
        (Scheme, sensors, coarser, coarserSensors) = (schemes[0], new Interpolation(mesh, positions), schemes[1], new Interpolation(schemes[1].Mesh, positions));
        var cellsPerTime = mesh.Inside.Select((node, i) =>
            Scheme.Flux.Steepest[i] * Scheme.Lattice.FlowAxes.Max(a => Math.Abs(mesh.Flow[node][a]) / mesh.Grid.Spacing(a))).Average();
        Bins = new Bins(data, noise, Scheme.Steps, Math.Min(1.5 / cellsPerTime, ReferenceProblem.EndTime / 16));
        Movable = Array.ConvertAll(mesh.Kinds, kind => kind == NodeKind.Outside ? 0.0 : 1);

        var results = survey.Mesh.Grid.Nodes;
        var cells = Math.Pow(results.Aggregate(1.0, (all, n) => all * (n - 1)), 1.0 / results.Length);
        Spacing = [.. results.Select((n, a) => (n - 1) / (cells * (mesh.Grid.Nodes[a] - 1)))];
        Unseen = DistanceFromSeen(survey, 1 / cells);

        using var misfit = new Misfit(Scheme, sensors, Bins, team);
        misfit.Evaluate(Array.ConvertAll(Movable, inside => inside * Background), Bins.Values);
        FromBackground = [.. misfit.Predicted];
        Sensitivity = RowSums(misfit);
    }

    public Mesh Mesh { get; }

    /// <inheritdoc cref="Survey.Background"/>
    public double Background { get; }

    public Discretisation Scheme { get; }

    public Bins Bins { get; }

    /// <summary>1 at each node inside the domain, else 0.</summary>
    public double[] Movable { get; }

    /// <summary>A cell's sides, in a measure in which the results' cells are square and the box has volume 1.</summary>
    public double[] Spacing { get; }

    /// <summary>Each node's distance from the nearest observed one, in that measure.</summary>
    public double[] Unseen { get; }

    /// <summary>The binned prediction from a flat state at the background.</summary>
    public double[] FromBackground { get; }

    /// <summary>The row sums of the misfit's Hessian at a flat state: how strongly the data hold each node.</summary>
    public double[] Sensitivity { get; }

    public Misfit NewMisfit() => new(Scheme, sensors, Bins, team);

    /// <summary>
    /// An estimate of what this grid gets wrong in a state's binned prediction: half of what a coarser grid changes.
    /// A third-order error grows threefold from one to the other. Safe to call from several threads.
    /// </summary>
    public double[] GridError(double[] state, double[] predicted)
    {
        using var solver = new Solver<float>(coarser, coarserSensors, team);
        var traces = new Traces(new double[solver.TraceLength], coarser.Steps, coarser.Horizon);
        solver.Forward(Interpolation.Transfer(Mesh, state, coarser.Mesh), traces.Values);

        double[] times = [.. Enumerable.Range(0, Scheme.Steps + 1).Select(step => step * Scheme.Step)];
        var (resampled, error) = (new double[sensors.Count * times.Length], new double[Bins.Count]);
        for (var sensor = 0; sensor < sensors.Count; sensor++)
        {
            traces.At(sensor, times).CopyTo(resampled, sensor * times.Length);
        }

        Bins.Gather(resampled, error);
        Vectors.AddScaled(error, -1, predicted);
        Vectors.Scale(error, 0.5);
        return error;
    }

    /// <summary>The coarser grid, or a finer one where that would lose a thin domain.</summary>
    private static Mesh Neighbour(Mesh mesh) =>
        mesh.On(GridLadder.Scaled(mesh.Grid, Coarsening, Domain.FewestNodes)) is var other && GridLadder.Resolves(other) && !other.Grid.SameAs(mesh.Grid)
            ? other
            : mesh.On(GridLadder.Scaled(mesh.Grid, 1 / Coarsening));

    private double[] DistanceFromSeen(Survey survey, double cell)
    {
        var (grid, distances) = (survey.Mesh.Grid, new double[Mesh.Grid.Count]);
        var nearest = grid.NearestOf(Array.FindAll(survey.Mesh.Inside, node => survey.Observability.Observed[node]));
        foreach (var node in Mesh.Inside)
        {
            var (from, square) = (grid.Nearest(Mesh.Grid.Position(node)), 0.0);
            for (var a = 0; a < grid.Dimension && nearest[from] != from; a++)
            {
                square += Math.Pow(grid.Index(from, a) - grid.Index(nearest[from], a), 2);
            }

            distances[node] = cell * Math.Sqrt(square);
        }

        return distances;
    }

    private double[] RowSums(Misfit misfit)
    {
        var (range, sums) = (Scheme.Range, new double[Mesh.Grid.Count]);
        var nudge = 0.05 * (range.High - Background > Background - range.Low ? range.High - Background : range.Low - Background);
        misfit.Evaluate(Array.ConvertAll(Movable, inside => inside * (Background + nudge)), FromBackground);
        misfit.Gradient(sums);
        return Array.ConvertAll(sums, value => Math.Abs(value / nudge));
    }
}
