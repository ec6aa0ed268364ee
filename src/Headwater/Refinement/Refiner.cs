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
    private string start = "background";

    public Fit Best { get; private set; } = null!;

    /// <summary>What another grid changes in the binned prediction from the result.</summary>
    public double[] GridError { get; private set; } = [];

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
        var meshes = GridLadder.For(survey.Mesh.Grid).Select(grid => new Lazy<Mesh>(() => survey.Mesh.On(grid))).SkipWhile(mesh => !Resolves(mesh.Value)).ToArray();
        var level = NewLevel(meshes[0].Value);
        ChooseShape(level, ChooseStart(level, carleman));
        var (rung, reason) = (0, "");
        while (reason == "")
        {
            CoverRange();
            var finest = rung + 1 == meshes.Length || !IsAffordable(meshes[rung + 1]);
            var other = NewLevel(finest ? survey.Mesh.On(GridLadder.Scaled(Best.Level.Mesh.Grid, 0.7)) : meshes[++rung].Value);
            GridError = Compare(other);
            var share = Best.Level.Bins.Energy(GridError);
            if (Knobs.Verbose) Console.WriteLine($"  grid error {share:G3} absorbed {Best.Absorbed:G3} rel {Math.Sqrt(share / Best.Level.Bins.Energy(Best.Predicted)):G3}");
            reason = finest ? "The finest grid that the results, the data and the cost allow."
                : share < Knobs.Get("ge", 0.3) * Best.Absorbed || share < 4e-6 * Best.Level.Bins.Energy(Best.Predicted) ? "A grid twice as fine changes the prediction by less than the noise does."
                : "";
            if (reason == "")
            {
                Continue(other);
            }
        }

        Best.Finish();
        choices.Add(new Choice("grid", Best.Level.Mesh.Grid.Nodes, reason));
        choices.Add(new Choice("penalty_weight", Best.Weight, "The weight at which the data are most likely, given their scatter about the fit."));
    }

    public void Dispose() => fits.ForEach(fit => fit.Dispose());

    private double Min => Math.Min(Math.Max(options.Min / survey.Mesh.Problem.ValueScale ?? double.NegativeInfinity, range.LowLimit), Max);

    private double Max => Math.Min(options.Max / survey.Mesh.Problem.ValueScale ?? double.PositiveInfinity, range.HighLimit);

    private Level NewLevel(Mesh mesh) => new(mesh, range, survey.Data, noise, team);

    /// <summary>A coarse grid can lose a thin part of an irregular domain.</summary>
    private bool Resolves(Mesh mesh) =>
        mesh.Grid.Count >= survey.Mesh.Grid.Count || survey.Mesh.Inside.Length == survey.Mesh.Grid.Count
        || mesh.Kinds.Count(kind => kind == NodeKind.Interior) > 0.75 * mesh.Inside.Length;

    /// <summary>A large grid is worth its cost only if there are samples enough to fill it, and not too many steps.</summary>
    private bool IsAffordable(Lazy<Mesh> finer)
    {
        var level = Best.Level;
        var (nodes, steps) = (level.Mesh.Grid.Count * Math.Pow(2, level.Mesh.Grid.Dimension), level.Scheme.Steps * (level.Mesh.Problem.Disperses ? 3 : 2));
        var cheap = GridLadder.IsCheap(GridLadder.Scaled(level.Mesh.Grid, 2)) && nodes * steps < 2e7;
        return cheap || (nodes < 2.0 * survey.Data.Sum(series => (long)series.Times.Length) && nodes * steps < 3e8 && finer.Value.Grid.Count <= survey.Mesh.Grid.Count);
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

    private void ChooseShape(Level level, double[] state)
    {
        Shape[] shapes = options.Shape == Shape.Auto ? [Shape.Smooth, Shape.Edges] : [options.Shape];
        foreach (var shape in shapes)
        {
            fits.Add(new Fit(level, shape, state, Min, Max));
        }

        team.For(shapes.Length, k => fits[k].Search(null, fraction => { if (k == 0) progress(0.4 * fraction); }));
        var edgesWin = shapes.Length > 1 && fits[1].Risk < fits[0].Risk - Knobs.Get("margin", 0.3) * fits[0].Absorbed;
        Knobs.Values["gap"] = shapes.Length > 1 ? (fits[0].Risk - fits[1].Risk) / fits[0].Absorbed : 0;
        Best = Checked(fits[edgesWin ? 1 : 0]);
        choices.Add(new Choice("shape", Best.Penalty.Shape == Shape.Edges ? "edges" : "smooth", shapes.Length == 1 ? "Given."
            : edgesWin ? "A state with sharp edges predicts the data clearly better than a smooth one."
            : "A state with sharp edges predicts the data no better than a smooth one."));
    }

    private void Continue(Level level)
    {
        var fit = new Fit(level, Best.Penalty.Shape, Interpolation.Transfer(Best.Level.Mesh, Best.State, level.Mesh), Min, Max);
        fits.ForEach(done => done.Dispose());
        fits.Add(fit);
        var left = Math.Pow(0.6, fits.Count - 1);
        fit.Search(Best, fraction => progress(1 - left * (1 - 0.4 * fraction) / 0.6 * 0.6));
        Best = Checked(fit);
    }

    /// <summary>Prepares c and f anew where the state has outgrown their range, as after strong decay or dispersion.</summary>
    private void CoverRange()
    {
        for (var attempt = 0; attempt < MostWidenings; attempt++)
        {
            var (low, high) = ForwardRun.Extremes(Best.Level.Mesh, Best.State);
            if (range.Holds(low, high) || (survey.Mesh.Problem.Speed?.Varies != true && survey.Mesh.Problem.Reaction?.Varies != true))
            {
                return;
            }

            var (wasLinear, known) = (Best.Level.Scheme.IsLinear, survey.Known);
            range = StateRange.Around(survey.Mesh, known.Low, known.High, Math.Max(known.Low - range.Low, 1.3 * (known.Low - low)), Math.Max(range.High - known.High, 1.3 * (high - known.High)));
            var level = NewLevel(Best.Level.Mesh);
            if (wasLinear && level.Scheme.IsLinear)
            {
                return;
            }

            Continue(level);
        }
    }

    private double[] Compare(Level other)
    {
        var (level, difference) = (Best.Level, new double[Best.Level.Bins.Count]);
        var traces = other.Traces(Interpolation.Transfer(level.Mesh, Best.State, other.Mesh));
        double[] times = [.. Enumerable.Range(0, level.Scheme.Steps + 1).Select(step => step * level.Scheme.Step)];
        level.Bins.Gather([.. survey.Data.SelectMany((_, sensor) => traces.At(sensor, times))], difference);
        Vectors.AddScaled(difference, -1, Best.Predicted);
        return difference;
    }

    private static Fit Checked(Fit fit) => double.IsFinite(fit.Objective[^1])
        ? fit
        : throw new NoResultException("The forward solve grows without bound from every start. Check the signs and units of the reaction and the memory.");
}
