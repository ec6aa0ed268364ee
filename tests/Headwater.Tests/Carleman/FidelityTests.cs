using System.Diagnostics;
using Headwater.Reduction;
using MathNet.Numerics.LinearAlgebra;
using static Headwater.Tests.Carleman.Experiment;

namespace Headwater.Tests.Carleman;

/// <summary>The paper preset against other statements of the same algorithm.</summary>
public sealed class FidelityTests
{
    private const string Python = "/usr/bin/python3";

    [Theory]
    [InlineData("disk", 13)]
    [InlineData("gaussians", 10)]
    [InlineData("y", 14)]
    public void The_papers_cases_give_the_references_results(string name, int truncation)
    {
        var result = new Experiment(PaperProblem(61), ReadSensors(Repository.Shared($"cases/{name}-paper.csv"))).Run(AsPublished);

        Assert.Equal((truncation, 5, true), (result.Picard.Truncation, result.Picard.Changes.Length, result.Picard.Converged));
        Assert.InRange(LargestDifference(result.Initial!, Rows(Repository.Shared($"cases/{name}-paper-expected.csv")).Select(row => row[2])), 0, 1e-4);
    }

    [Theory]
    [InlineData(15, 6, 4)]
    [InlineData(21, 17, 0.5)]
    [InlineData(26, 0, 4)]
    public void Other_grids_and_data_match_the_SciPy_reference(int nodes, int truncation, double lambda)
    {
        var folder = Directory.CreateTempSubdirectory().FullName;
        try
        {
            var printed = RunReference(folder, FormattableString.Invariant($"""
                x, y = r.mesh({nodes})
                u = r.np.exp(-9 * ((x - 0.3)**2 + (y - 0.1)**2))
                t, clean = r.simulate(u / u.max())
                noisy = r.add_noise(t, clean, 0.05, 3)
                r.LAMBDA, n = {lambda}, {truncation} or r.plateau(t, noisy)
                result, changes = r.reconstruct(t, noisy, n)
                r.write_field('truth.csv', u / u.max()); r.write_series('clean.csv', t, clean); r.write_series('noisy.csv', t, noisy); r.write_field('result.csv', result)
                print(n, len(changes))
                """));
            var truth = new Field(Box(nodes, nodes), [.. Rows($"{folder}/truth.csv").Select(row => row[2])]);
            var (simulated, clean) = (Simulate(PaperProblem(nodes), truth.At, scheme: Preset.Paper).Sensors, ReadSensors($"{folder}/clean.csv"));
            var result = new Experiment(PaperProblem(nodes), ReadSensors($"{folder}/noisy.csv")).Run(AsPublished with { Lambda = lambda, Truncation = truncation > 0 ? truncation : null });

            Assert.Equal(clean.Sum(sensor => sensor.Times.Length), simulated.Sum(sensor => sensor.Times.Length));
            Assert.InRange(LargestDifference(simulated.SelectMany(sensor => sensor.Values), clean.SelectMany(sensor => sensor.Values)), 0, 1e-6);
            Assert.Equal(printed.Trim(), $"{result.Picard.Truncation} {result.Picard.Changes.Length}");
            Assert.InRange(LargestDifference(result.Initial!, Rows($"{folder}/result.csv").Select(row => row[2])), 0, 5e-4);
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(7)]
    public void The_solver_agrees_with_a_dense_least_squares_solve(double lambda)
    {
        var problem = new TransportProblem(Box(8, 8), 1.5) { Flow = _ => new(1, 0.5) };
        var experiment = Simulate(problem, p => Math.Exp(-4 * p.Dot(p)), 0.05, Preset.Paper);
        var result = experiment.Run(AsPublished with { Lambda = lambda, Truncation = 2, Tolerance = 1e-7, MaxIterations = 30 });

        Assert.InRange(Error(result.Initial!, DenseSolve(8, 2, lambda, experiment.Sensors)), 0, 1e-5);
    }

    /// <summary>The paper's discrete functional for H = (1, 0.5) and c = 1, stacked row by row and solved by QR.</summary>
    private static double[] DenseSolve(int n, int truncation, double lambda, IReadOnlyList<Sensor> sensors)
    {
        var (build, basis, h, modes, times) = (Matrix<double>.Build, new TimeBasis(truncation), 2.0 / (n - 1), truncation + 1, sensors[0].Times);
        var tests = build.Dense(modes, times.Length, (m, q) => basis.Values(times[q])[m] * Math.Exp(-2 * times[q]) * times[1] * (q % (times.Length - 1) == 0 ? 0.5 : 1));
        var slopes = build.Dense(times.Length, modes, (q, m) => basis.Slopes(times[q])[m]);
        var d = build.Dense(n, n, (i, j) => (j == Math.Max(i, 1) ? 1 : j == Math.Max(i, 1) - 1 ? -1 : 0) / h);
        Matrix<double> Derivative(int a, int b) => d.Power(a).KroneckerProduct(d.Power(b)).KroneckerProduct(build.DenseIdentity(modes));
        var equation = Derivative(1, 0) + 0.5 * Derivative(0, 1) + build.DenseIdentity(n * n).KroneckerProduct(tests * slopes);

        List<(Vector<double> Row, double Value)> rows = [];
        for (int unknown = 0, sensor = -1; unknown < n * n * modes; unknown++)
        {
            var (i, j, mode) = (unknown / modes / n, unknown / modes % n, unknown % modes);
            var (inflow, root) = (i == 0 || j == 0, Math.Exp(lambda * (i * h - 1 + 0.5 * (j * h - 1))));
            var edge = (lambda > 0 ? lambda : 1) * root * Math.Sqrt(h);
            rows.Add((equation.Row(unknown) * (inflow ? 0 : root * h), 0));
            if (inflow || i == n - 1 || j == n - 1)
            {
                sensor += !inflow && mode == 0 ? 1 : 0;
                rows.Add((Vector<double>.Build.Dense(n * n * modes, k => k == unknown ? edge : 0), inflow ? 0 : edge * tests.Row(mode).Zip(sensors[sensor].Values, (w, u) => w * u).Sum()));
            }
        }

        rows.AddRange(from a in Enumerable.Range(0, 5) from b in Enumerable.Range(0, 5 - a) from row in Derivative(a, b).EnumerateRows() select (row * 1e-3 * h, 0.0));
        var solution = build.DenseOfRowVectors(rows.Select(row => row.Row)).QR().Solve(Vector<double>.Build.DenseOfEnumerable(rows.Select(row => row.Value)));
        return [.. solution.Chunk(modes).Select(node => node.Zip(basis.Values(0), (u, psi) => u * psi).Sum())];
    }

    private static string RunReference(string folder, string script)
    {
        Assert.SkipUnless(File.Exists(Python), "The reference needs the system's Python.");
        var start = new ProcessStartInfo(Python, ["-B", "-c", "import carleman_picard as r\n" + script]) { WorkingDirectory = folder, RedirectStandardOutput = true, RedirectStandardError = true };
        start.Environment["PYTHONPATH"] = Path.Combine(Repository.Root, "benchmarks", "reference");
        start.Environment["OPENBLAS_NUM_THREADS"] = "1";
        using var process = Process.Start(start)!;
        var (printed, errors) = (process.StandardOutput.ReadToEnd(), process.StandardError.ReadToEnd());
        process.WaitForExit();
        Assert.SkipWhen(errors.Contains("ModuleNotFoundError: No module named 'scipy'") || errors.Contains("ModuleNotFoundError: No module named 'numpy'"), "The reference needs python3-scipy.");
        Assert.True(process.ExitCode == 0, errors);
        return printed;
    }
}
