using Headwater.Numerics;

namespace Headwater.Refinement;

/// <summary>
/// A state fitted on one grid with one kind of penalty, whose weight β it finds from the data. The weight is the one
/// at which the penalty's hold on the state, β·u·Lu, balances the scatter that the fit absorbs: the stationary point of
/// the marginal likelihood. What it absorbs is measured by refitting random errors. Not thread-safe.
/// </summary>
internal sealed class Fit : IDisposable
{
    private const int MostRounds = 10;
    private readonly Misfit misfit;
    private readonly Minimiser minimiser;
    private readonly double min, max;

    public Fit(Level level, Shape shape, double[] start, double min, double max)
    {
        (Level, this.min, this.max) = (level, min, max);
        (misfit, Penalty) = (level.NewMisfit(), new Penalty(level.Mesh, shape));
        minimiser = new Minimiser(misfit, new Metric(level.Mesh.Grid, Penalty), level.Sensitivity);
        State = [.. start.Select((value, node) => level.Movable[node] > 0 ? Math.Clamp(value, min, max) : 0)];
        Scatter = new Scatter(level.Bins);
    }

    public Level Level { get; }

    public Penalty Penalty { get; }

    public double[] State { get; }

    /// <summary>β.</summary>
    public double Weight { get; private set; }

    /// <summary>The binned prediction from the state.</summary>
    public double[] Predicted { get; private set; } = [];

    public double[] GridError { get; private set; } = [];

    public Scatter Scatter { get; private set; }

    /// <summary>The weighted square of the scatter that the fit takes for signal.</summary>
    public double Absorbed { get; private set; }

    /// <summary>An estimate of the weighted square error in predicting new data: the residual plus twice what is absorbed.</summary>
    public double Risk { get; private set; }

    public List<(double Weight, double Risk)> Trials { get; } = [];

    public List<double> Objective { get; private set; } = [];

    public bool Converged { get; private set; }

    public int Evaluations => misfit.Gradients;

    /// <summary>Fits the state, going on from a fit on a coarser grid if there is one.</summary>
    public void Search(Fit? coarser, Action<double> progress)
    {
        Penalty.AdaptTo(coarser is null ? null : State, coarser is null ? 1 : Size());
        (Weight, Absorbed) = (coarser?.Weight ?? FirstWeight(), coarser?.Absorbed ?? Scatter.Total / 20);
        for (var round = 0; round < MostRounds; round++)
        {
            Minimise(Knobs.Get("tol1", 0.05), Knobs.Get("sh1", 0.002), (int)Knobs.Get("it1", 40));
            if (!double.IsFinite(Objective[^1]))
            {
                return;
            }

            var hold = Assess();
            var before = Weight;
            Penalty.AdaptTo(State, Size());
            var next = Balance * Absorbed / Hold();
            var change = Math.Log(Balance * Absorbed / (hold * Weight));
            Weight = hold > 0 ? next * Math.Exp(Math.Clamp(change * Knobs.Get("acc", 1.3), -3, 3) - change) : before;
            if (Knobs.Verbose) Console.WriteLine($"  {Penalty.Shape} {Level.Mesh.Grid} b={before:G3} change={change:F2} its={Objective.Count} ev={Evaluations} bt={Knobs.Backtracks} inner={Metric.Inner} G={Absorbed:G3} tot={Scatter.Total:G3} risk={Risk:G5} kappa={Penalty.Relaxation:F1} {Knobs.Error?.Invoke(Level.Mesh, State)}");
            progress(1 - Math.Pow(0.6, round + 1));
            if (!(Math.Abs(change) > Knobs.Get("stop", 0.5)) || hold == 0)
            {
                break;
            }
        }
    }

    /// <summary>Minimises closely at the weight that was found.</summary>
    public void Finish()
    {
        Weight *= Penalty.Shape == Shape.Edges ? 1 + Knobs.Get("bg", 1.5) * Scatter.GridShare : 1;
        Minimise(Knobs.Get("tol2", 0.005), 0, (int)Knobs.Get("it2", 300));
        if (Knobs.Verbose) Console.WriteLine($"  finish b={Weight:G3} its={Objective.Count} ev={Evaluations} {Knobs.Error?.Invoke(Level.Mesh, State)}");
    }

    /// <summary>
    /// How the state would change, to first order, if the data changed and the penalty's gradient were shifted,
    /// with the weighted square of the data's change that it would absorb.
    /// </summary>
    public (double[] Change, double Absorbed) Respond(double[] dataChange, double[]? slope, bool keepBounds, double share, int mostSteps)
    {
        double[] data = [.. Predicted], state = [.. State];
        Vectors.AddScaled(data, 1, dataChange);
        var movable = keepBounds ? [.. State.Select((value, node) => value > min && value < max ? Level.Movable[node] : 0)] : Level.Movable;
        var (values, _) = minimiser.Run(new Objective(data, new QuadraticPenalty(Penalty, State, slope), Weight, movable), state, 0, share, mostSteps);
        Vectors.AddScaled(state, -1, State);
        return (state, 2 * (values[0] - values[^1]));
    }

    public void Dispose() => misfit.Dispose();

    private double Balance => Penalty.Shape == Shape.Edges ? Knobs.Get("be", 3) : Knobs.Get("bs", 2.5);

    private double Size() => Math.Max(Vectors.LargestMagnitude(State), 1e-3);

    /// <summary>A weight that smooths over a few cells.</summary>
    private double FirstWeight()
    {
        Penalty.Evaluate(new double[State.Length], new double[State.Length]);
        var typical = Vectors.Dot(Level.Sensitivity, Level.Sensitivity) / Level.Sensitivity.Sum();
        return typical * Math.Pow(Penalty.CellSize, 2 * Penalty.Order) / Penalty.Stiffness.Max() * (Penalty.Shape == Shape.Edges ? Knobs.Get("fe", 0.3) : Knobs.Get("fs", 3));
    }

    private void Minimise(double tolerance, double share, int mostSteps)
    {
        (Objective, Converged) = minimiser.Run(new Objective(Level.Bins.Values, Penalty, Weight, Level.Movable, min, max), State, tolerance * Absorbed, share, mostSteps);
        Predicted = [.. misfit.Predicted];
    }

    /// <summary>Measures the scatter, what is absorbed and the risk, and returns u·Lu.</summary>
    private double Assess()
    {
        var (residual, hold) = (Level.Bins.Energy(misfit.Residual), Hold());
        GridError = Level.GridError(State, Predicted);
        Scatter = new Scatter(Level.Bins, misfit.Residual, GridError);

        // The same signs at every weight keep the balance a smooth function of it. Few data need more draws.
        var (random, draws) = (new Random(1), Math.Clamp(1000 / Scatter.Count, 1, 6));
        Absorbed = Enumerable.Range(0, draws).Average(_ => Respond(Scatter.Draw(random), null, keepBounds: true, Knobs.Get("shp", 0.08), 30).Absorbed);
        Absorbed = Math.Max(Absorbed, Scatter.Total / Scatter.Count);
        Risk = residual + 2 * Absorbed;
        Trials.Add((Weight, Risk));
        return hold;
    }

    private double Hold()
    {
        var gradient = new double[State.Length];
        Penalty.Evaluate(State, gradient);
        return Vectors.Dot(State, gradient);
    }
}
