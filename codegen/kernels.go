package codegen

import (
	"errors"
	"fmt"
	"path"

	"github.com/dave/jennifer/jen"

	"github.com/slpc-dev/slpc/codegen/internal/native"
)

// kernelFolder is the subpackage that holds the kernels of a package that uses cgo.
func kernelFolder(stem string) string { return stem + "_kernels" }

// addKernels generates assembly for the functions that the back ends serve, and points them to it.
func (g *generator) addKernels() error {
	elem, served := map[Kind]native.Elem{Float64: native.Float64, Float32: native.Float32, Modular: native.Modular}[g.Type.Kind]
	if !served || g.NoAssembly {
		return nil
	}
	options := native.Options{Package: g.Package, Prefix: g.prefix + "asm_", Elem: elem, Modulus: g.Type.Modulus, Reproducible: g.Reproducible}
	folder, start, link := "", g.prefix, g.runtime
	refer := jen.Id
	if g.Cgo {
		if g.ImportPath == "" {
			return errors.New("the package uses cgo, so its kernels need a subpackage, and that needs a go.mod; or pass --no-asm")
		}
		folder, start, link = kernelFolder(g.stem), "Kernel_", newLinker(g.Embed)
		options.Package = "kernels"
		g.file.ImportAlias(path.Join(g.ImportPath, folder), g.prefix+"kernels")
		refer = func(name string) *jen.Statement { return jen.Qual(path.Join(g.ImportPath, folder), name) }
	}
	options.Runtime = link.refer
	kernels := make([]native.Kernel, len(g.functions))
	for i, f := range g.functions {
		kernels[i] = native.Kernel{Func: f.Func, Point: start + f.name + "_point", FuseFreely: f.fuseFreely}
		if f.stage {
			kernels[i].Point, kernels[i].ShortBatches = "", true
		}
		if f.batch != "" {
			kernels[i].Batch = start + f.name + "_lanes"
		}
	}
	output, err := native.Generate(g.ctx, options, kernels)
	if err != nil {
		return fmt.Errorf("kernels: %w", err)
	}
	for i, entry := range output.Entries {
		if entry.Point {
			g.functions[i].pointKernel = refer(kernels[i].Point)
		}
		if entry.Batch {
			g.functions[i].batchKernel = refer(kernels[i].Batch)
		}
	}
	for _, file := range output.Files {
		g.addFile(path.Join(folder, g.stem+"_slpc"+file.Suffix), file.Content)
	}
	if !g.Cgo {
		return nil
	}
	shared, _, err := link.files(options.Package, false)
	for _, file := range shared {
		g.extraFiles = append(g.extraFiles, File{path.Join(folder, file.Name), file.Content})
	}
	return err
}
