using Headwater.Forward;
using Headwater.Model;
using Headwater.Numerics;

namespace Headwater.Refinement;

/// <summary>
/// Fits the forward solver to the data, from coarse grids to fine. The first grid settles the kind of penalty,
/// and each grid passes the state on to the next for as long as the difference between them matters.
/// </summary>
internal sealed class Refiner(Survey survey, NoiseEstimate noise, ReconstructionOptions options, Team team, Action<double> progress) : IDisposable
{
    private const int MostWidenings = 4;
    private readonly List<Fit> fits = [];
    private readonly List<Choice> choices = [];
    private StateRange range = survey.Range;
    private Fit[] contenders = [];
    private int rounds, widenings;
    private string start = "background";

    public Fit Best { get; private set; } = null!;

    public double[] GridError => Best.GridError;

    public IReadOnlyList<Choice> Choices => choices;

    public RefinementRecord Record => new(
        start,
        [.. Best.Objective],
        [.. fits.SelectMany(fit => fit.Trials.Select((trial, k) => new WeightTrial(fit.Penalty.Shape, trial.Weight, trial.Risk, fit == Best && k == fit.Trials.Count - 1)))],
        fits.Sum(fit => fit.Evaluations),
        Best.Converged);

    /// <param name="carleman">The Carleman stage's result on the results' grid, or null if it diverged.</param>
    public void Run(double[]? carleman)
    {
        var grids = GridLadder.For(survey.Mesh.Grid).SkipWhile(grid => grid.Count < survey.Mesh.Grid.Count && !GridLadder.Resolves(survey.Mesh.On(grid))).ToArray();
        var level = NewLevel(survey.Mesh.On(grids[0]));
        var state = ChooseStart(level, carleman);
        Shape[] shapes = options.Shape == Shape.Auto ? [Shape.Smooth, Shape.Edges] : [options.Shape];
        Contend([.. shapes.Select(shape => (new Fit(level, shape, state, Min, Max), (Fit?)null))]);
        var rung = 1;
        for (; rung < grids.Length && IsAffordable(grids[rung]) && GridMatters(); rung++)
        {
            Continue(NewLevel(survey.Mesh.On(grids[rung])));
        }

        Best.Finish();
        choices.Add(new Choice("shape", Best.Penalty.Shape == Shape.Edges ? "edges" : "smooth", shapes.Length == 1 ? "Given."
            : Best.Penalty.Shape == Shape.Edges ? "A state with sharp edges predicts the data clearly better than a smooth one."
            : "A state with sharp edges predicts the data no better than a smooth one."));
        choices.Add(new Choice("grid", Best.Level.Mesh.Grid.Nodes, GridMatters()
            ? "The finest grid that the results, the data and the cost allow."
            : "The grid's own error in the prediction is less than the noise that the fit absorbs."));
        choices.Add(new Choice("penalty_weight", Best.Weight, "The weight at which the data are most likely, given their scatter about the fit."));
    }

    public void Dispose() => fits.ForEach(fit => fit.Dispose());

    private double Min => Math.Min(Math.Max(options.Min / survey.Mesh.Problem.ValueScale ?? double.NegativeInfinity, range.LowLimit), Max);

    private double Max => Math.Min(options.Max / survey.Mesh.Problem.ValueScale ?? double.PositiveInfinity, range.HighLimit);

    private Level NewLevel(Mesh mesh) => new(mesh, range, survey.Data, noise, team);

    private bool GridMatters() => Best.Level.Bins.Energy(Best.GridError) is var error
        && (contenders[^1].Penalty.Shape == Shape.Edges || error > Knobs.Get("ge", 0.3) * Best.Absorbed) && error > 4e-6 * Best.Level.Bins.Energy(Best.Predicted);

    /// <summary>A large grid is worth its cost only if there are samples enough to fill it, and not too many steps.</summary>
    private bool IsAffordable(Grid finer)
    {
        var level = Best.Level;
        var (nodes, steps) = ((double)finer.Count, level.Scheme.Steps * (level.Mesh.Problem.Disperses ? 3 : 2));
        var cheap = GridLadder.IsCheap(finer) && nodes * steps < 2e7;
        return cheap || (nodes < 2.0 * survey.Data.Sum(series => (long)series.Times.Length) && nodes * steps < 3e8 && finer.Count <= survey.Mesh.Grid.Count);
    }

    private double[] ChooseStart(Level level, double[]? carleman)
    {
        var background = Array.ConvertAll(level.Movable, inside => inside * range.Anchor);
        if (carleman is null)
        {
            choices.Add(new Choice("start", start, "The Carleman stage diverged, so refinement began from the background."));
            return background;
        }

        double[] seen = [.. carleman.Select((value, node) => survey.Observability.Observed[node] ? Math.Clamp(value, Math.Min(Min, range.High), Math.Max(Max, range.Low)) : range.Anchor)];
        var guess = Interpolation.Transfer(survey.Mesh, seen, level.Mesh);
        using var misfit = level.NewMisfit();
        var better = misfit.Evaluate(guess, level.Bins.Values) < misfit.Evaluate(background, level.Bins.Values);
        start = better ? "carleman" : start;
        choices.Add(new Choice("start", start, $"The Carleman result fits the data {(better ? "better" : "no better")} than the background does."));
        return better ? guess : background;
    }

    private void Contend((Fit Fit, Fit? Coarser)[] entries)
    {
        fits.ForEach(done => done.Dispose());
        fits.AddRange(entries.Select(entry => entry.Fit));
        var left = Math.Pow(0.6, rounds++);
        team.For(entries.Length, k => entries[k].Fit.Search(entries[k].Coarser, k == 0 ? fraction => progress(1 - left * (1 - 0.4 * fraction)) : _ => { }));
        contenders = [.. entries.Select(entry => Checked(entry.Fit))];
        Best = contenders[0];
        if (contenders is [var smooth, var edges])
        {
            var lead = (smooth.Risk - edges.Risk) / smooth.Absorbed;
            if (Knobs.Get("l", 0) > 0) Console.Write($"[{lead:F2} rr={(edges.Risk-2*edges.Absorbed)/(smooth.Risk-2*smooth.Absorbed):F2} g={smooth.Scatter.GridShare:F2}] ");
            Best = lead > 1 ? edges : smooth;
            contenders = lead < -0.5 ? [Best] : contenders;
        }

        CoverRange();
    }

    private void Continue(Level level) => Contend([.. contenders.Select(fit =>
        (new Fit(level, fit.Penalty.Shape, Interpolation.Transfer(fit.Level.Mesh, fit.State, level.Mesh), Min, Max), (Fit?)fit))]);

    /// <summary>Prepares c and f anew where the state has outgrown their range, as after strong decay or dispersion.</summary>
    private void CoverRange()
    {
        var (low, high) = ForwardRun.Extremes(Best.Level.Mesh, Best.State);
        if (range.Holds(low, high) || (survey.Mesh.Problem.Speed?.Varies != true && survey.Mesh.Problem.Reaction?.Varies != true) || widenings++ >= MostWidenings)
        {
            return;
        }

        var known = survey.Known;
        range = StateRange.Around(survey.Mesh, known.Low, known.High, Math.Max(known.Low - range.Low, 1.3 * (known.Low - low)), Math.Max(range.High - known.High, 1.3 * (high - known.High)));
        if (!Best.Level.Scheme.IsLinear || !new Discretisation(Best.Level.Mesh, range, SchemeSettings.Inversion).IsLinear)
        {
            Continue(NewLevel(Best.Level.Mesh));
        }
    }

    private static Fit Checked(Fit fit) => double.IsFinite(fit.Objective[^1])
        ? fit
        : throw new NoResultException("The forward solve grows without bound from every start. Check the signs and units of the reaction and the memory.");
}
