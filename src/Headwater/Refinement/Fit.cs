using Headwater.Forward;
using Headwater.Numerics;

namespace Headwater.Refinement;

/// <summary>
/// A state fitted on one grid with one kind of penalty, whose weight β it finds from the data: the penalty's hold on
/// the state, β·u·Lu, must balance the scatter that the fit absorbs, which is measured by refitting random errors.
/// An even balance would maximise the marginal likelihood. That is known to smooth too little for the smallest error,
/// so the hold is set a few times higher. Not thread-safe.
/// </summary>
internal sealed class Fit : IDisposable
{
    private const int MostRounds = 10;
    private const double SmoothBalance = 2.5, EdgeBalance = 3;

    /// <summary>The error hardly changes within this factor of the best weight.</summary>
    private const double CloseEnough = 1.65;

    private readonly Misfit misfit;
    private readonly Minimiser minimiser;
    private readonly double min, max;

    /// <summary>A first fit, with a weight that smooths over a few cells.</summary>
    public Fit(Level level, Shape shape, double[] start, double min, double max)
    {
        (Level, this.min, this.max) = (level, min, max);
        (misfit, Penalty, Scatter) = (level.NewMisfit(), new Penalty(level, shape), new Scatter(level.Bins));
        minimiser = new Minimiser(misfit, new Metric(level.Mesh.Grid, Penalty), level.Sensitivity);
        State = [.. start.Select((value, node) => level.Movable[node] > 0 ? Math.Clamp(value, min, max) : 0)];
        var typical = Vectors.Dot(level.Sensitivity, level.Sensitivity) / level.Sensitivity.Sum();
        (Weight, Absorbed) = (Penalty.WeightAgainst(typical > 0 ? typical : 1), Scatter.Total / 20);
    }

    /// <summary>Goes on from a fit on another grid.</summary>
    public Fit(Level level, Fit earlier, double min, double max)
        : this(level, earlier.Penalty.Shape, Interpolation.Transfer(earlier.Level.Mesh, earlier.State, level.Mesh), min, max)
    {
        Penalty.AdaptTo(State);
        (Weight, Absorbed) = (earlier.Weight, earlier.Absorbed);
    }

    public Level Level { get; }

    public Penalty Penalty { get; }

    public double[] State { get; }

    /// <summary>β.</summary>
    public double Weight { get; private set; }

    /// <summary>The binned prediction from the state.</summary>
    public double[] Predicted { get; private set; } = [];

    /// <inheritdoc cref="Level.GridError"/>
    public double[] GridError { get; private set; } = [];

    public Scatter Scatter { get; private set; }

    /// <summary>The weighted square of the scatter that the fit takes for signal.</summary>
    public double Absorbed { get; private set; }

    /// <summary>An estimate of the weighted square error in predicting new data: the residual plus twice what is absorbed.</summary>
    public double Risk { get; private set; }

    /// <summary>Each weight that was tried, and the factor by which it missed the balance.</summary>
    public List<(double Weight, double Imbalance)> Trials { get; } = [];

    public List<double> Objective { get; private set; } = [];

    public bool Converged { get; private set; }

    /// <summary>Whether what the state explains of the data stands clear of the scatter that any fit would absorb.</summary>
    public bool IsSignificant => Level.Bins.Distance(Predicted, Level.FromBackground) > 4 * Absorbed;

    public int Evaluations => misfit.Gradients;

    /// <summary>Alternates rough fits with corrections of the weight. The objective is left not finite if the solve blows up.</summary>
    public void Search(Action<double> progress)
    {
        for (var round = 0; round < MostRounds; round++)
        {
            Minimise(0.05, 0.002, 40);
            if (!double.IsFinite(Objective[^1]))
            {
                return;
            }

            Assess();
            var target = Absorbed * (Penalty.Shape == Shape.Edges ? EdgeBalance : SmoothBalance);
            var miss = Math.Log(target / (Weight * Penalty.Hold(State)));
            if (!double.IsFinite(miss))
            {
                return;
            }

            // The hold falls as the weight rises, so a step somewhat longer than the miss comes closer.
            Trials.Add((Weight, Math.Exp(Math.Abs(miss))));
            Penalty.AdaptTo(State);
            Weight = target / Penalty.Hold(State) * Math.Exp(Math.Clamp(1.3 * miss, -3, 3) - miss);
            progress(1 - Math.Pow(0.6, round + 1));
            if (Math.Abs(miss) < Math.Log(CloseEnough))
            {
                return;
            }
        }
    }

    /// <summary>Minimises closely.</summary>
    public void Finish()
    {
        // The grid's error at an edge is not random: undoing the scheme's smear raises a rim, which takes more weight to hold down.
        Weight *= Penalty.Shape == Shape.Edges ? 1 + 1.5 * Math.Sqrt(Scatter.GridShare) : 1;
        Minimise(0.005, 0, 400);

        // Where steps cost next to nothing, weakly held nodes may as well settle too.
        if (Converged && (double)State.Length * Level.Scheme.Steps < 2e5)
        {
            Minimise(1e-5, 0, 100);
            Converged = true;
        }
    }

    /// <summary>
    /// How the state would change, to first order, if the data changed and the penalty's gradient were shifted,
    /// with the weighted square of the data's change that it would absorb.
    /// </summary>
    /// <param name="dataChange">For each bin.</param>
    /// <param name="slope">The shift, or null.</param>
    /// <param name="keepBounds">Whether nodes that rest on a bound stay there.</param>
    /// <param name="share">The refit ends when three steps add less than this share to what it has gained.</param>
    public (double[] Change, double Absorbed) Respond(double[] dataChange, double[]? slope, bool keepBounds, double share)
    {
        double[] data = [.. Predicted], state = [.. State];
        Vectors.AddScaled(data, 1, dataChange);
        var movable = keepBounds ? [.. State.Select((value, node) => value > min && value < max ? Level.Movable[node] : 0)] : Level.Movable;
        var (values, _) = minimiser.Run(new Objective(data, new QuadraticPenalty(Penalty, State, slope), Weight, movable), state, 0, share, 50);
        Vectors.AddScaled(state, -1, State);
        return (state, 2 * (values[0] - values[^1]));
    }

    /// <summary>Frees the solver and the optimiser's history. The state and the figures stay.</summary>
    public void Dispose()
    {
        misfit.Dispose();
        minimiser.Forget();
    }

    /// <summary>Gains are negligible in proportion to the scatter that is absorbed anyway.</summary>
    private void Minimise(double tolerance, double share, int mostSteps)
    {
        var objective = new Objective(Level.Bins.Values, Penalty, Weight, Level.Movable, min, max);
        (Objective, Converged) = minimiser.Run(objective, State, tolerance * Absorbed, share, mostSteps);
        Predicted = [.. misfit.Predicted];
    }

    private void Assess()
    {
        var residual = Level.Bins.Energy(misfit.Residual);
        GridError = Level.GridError(State, Predicted);
        Scatter = new Scatter(Level.Bins, misfit.Residual, GridError);

        // The same signs at every weight keep the balance a smooth function of it. Few data need more draws.
        var (random, draws) = (new Random(1), Math.Clamp(500 / Scatter.Count, 1, 6));
        Absorbed = Enumerable.Range(0, draws).Average(_ => Respond(Scatter.Draw(random), null, keepBounds: true, 0.08).Absorbed);
        Absorbed = Math.Max(Absorbed, Scatter.Total / Scatter.Count);
        Risk = residual + 2 * Absorbed;
    }
}
